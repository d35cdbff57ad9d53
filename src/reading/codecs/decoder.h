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

#include "src/reading/codecs/claims.h"

namespace copymove {

// The data is truncated or damaged. The message is the library's own.
class CorruptData : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// The file is valid, but of a kind that cannot be read. The message names that kind.
class Unsupported : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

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
  std::string development;  // For camera raw: how the sensor's data became pixels.
  Claims claims;
  bool is_stack = false;           // Whether the pages are slices or channels of one specimen.
  std::vector<cv::Vec3b> palette;  // In BGR, if the file stores numbers of up to 256 colours.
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
Decoded DecodePsd(const DecodeRequest& request);
Decoded DecodeJpegXl(const DecodeRequest& request);
Decoded DecodeRaw(const DecodeRequest& request);

// A JPEG's samples as a PDF takes them: grey, RGB or four inks, in that order and not inverted.
cv::Mat JpegSamples(const DecodeRequest& request);

// Whether a file that starts like a TIFF is a camera's raw data, which its name may suggest.
bool IsTiffLikeRaw(std::span<const std::uint8_t> bytes, bool named_as_raw);
// The number of photosites, if LibRaw takes the file for a sensor's mosaic, or else 0.
std::int64_t MosaicPixels(std::span<const std::uint8_t> bytes);

// Grey, grey and alpha, RGB or RGBA in, and what Decoded holds out.
cv::Mat FromRgbOrder(const cv::Mat& samples);
// Four channels in, each the share of light that its ink lets through, and BGR out. A fifth is
// kept as alpha.
cv::Mat FromInvertedCmyk(const cv::Mat& samples);
// Undoes the multiplying of each of the colour planes by the last plane, which is alpha.
void Unpremultiply(std::vector<cv::Mat>& planes);
// The value of a full sample: 255, 65535 or, for floats, 1.
double WhiteOf(int depth);

// Samples of 1 to 16 bits, the highest bit first.
void UnpackRow(const std::uint8_t* packed, int bits, std::span<std::uint16_t> samples);

// A file in memory, to be read piece by piece.
struct Cursor {
  // Returns how many bytes there were.
  std::size_t Read(void* into, std::size_t count);
  // These throw CorruptData past the end. Numbers have 1 to 8 bytes.
  std::span<const std::uint8_t> Take(std::size_t count);
  std::uint64_t BigEndian(int size);
  std::uint64_t LittleEndian(int size);

  std::span<const std::uint8_t> bytes;
  std::size_t position = 0;
};

inline std::span<const std::uint8_t> BytesOf(std::string_view text) {
  return {reinterpret_cast<const std::uint8_t*>(text.data()), text.size()};
}
inline std::string_view TextOf(std::span<const std::uint8_t> bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

// Owns what a C library made, and frees it with that library's function.
template <class T, class Free>
std::unique_ptr<T, Free> Owned(T* object, Free free) {
  return {object, free};
}

}  // namespace copymove
