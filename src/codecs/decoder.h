// What every image decoder is given and gives back.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <opencv2/core.hpp>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

namespace copymove {

// The data is truncated or damaged. The message is the library's own.
class CorruptData : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// The file is a camera's raw data, in a container that images use too.
class CameraRaw : public std::exception {};

struct DecodeRequest {
  // Throws unless the file has the page.
  void CheckPage(int pages) const;

  std::span<const std::uint8_t> bytes;
  int page = 1;  // From 1.
  // Told the width and height from the header, before the pixels are allocated. May throw.
  std::function<void(std::int64_t, std::int64_t)> check_size;
};

struct Decoded {
  cv::Mat pixels;       // Grey, BGR or BGRA; of 8 bits, 16 bits or float.
  int orientation = 1;  // As in EXIF, and still to be applied.
  int pages = 1;
  std::vector<std::string> warnings;
};

// Each throws rather than return a pixel that the file does not hold.
Decoded DecodeJpeg(const DecodeRequest& request);
Decoded DecodePng(const DecodeRequest& request);
Decoded DecodeTiff(const DecodeRequest& request);
Decoded DecodeWebp(const DecodeRequest& request);
Decoded DecodeGif(const DecodeRequest& request);
Decoded DecodeHeif(const DecodeRequest& request);
Decoded DecodeJpeg2000(const DecodeRequest& request);
Decoded DecodeBmp(const DecodeRequest& request);
Decoded DecodePnm(const DecodeRequest& request);

// From an EXIF block, with or without its "Exif" prefix; 1 if it has none.
int ExifOrientation(std::span<const std::uint8_t> exif);

// Grey, grey and alpha, RGB or RGBA in, and what Decoded holds out.
cv::Mat FromRgbOrder(const cv::Mat& samples);
// Four channels in, each the share of light that its ink lets through, and BGR out.
cv::Mat FromInvertedCmyk(const cv::Mat& samples);

// A file in memory, for libraries that read through callbacks.
struct Cursor {
  // Returns how many bytes there were.
  std::size_t Read(void* into, std::size_t count);

  std::span<const std::uint8_t> bytes;
  std::size_t position = 0;
};

// Owns what a C library made, and frees it with that library's function.
template <class T, class Free>
std::unique_ptr<T, Free> Owned(T* object, Free free) {
  return {object, free};
}

}  // namespace copymove
