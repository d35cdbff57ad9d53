// From a file to the pixels that a viewer would show.
#pragma once

#include <cstdint>
#include <functional>
#include <opencv2/core.hpp>
#include <stop_token>
#include <string>
#include <vector>

#include "src/base/errors.h"
#include "src/reading/codecs/claims.h"

namespace copymove {

struct ReadOptions {
  int page = 1;  // From 1.
  std::int64_t max_pixels = 250'000'000;
  // Told the size before the pixels are allocated, and may refuse it by throwing.
  std::function<void(cv::Size)> admit;
  std::stop_token stop;
  bool location = false;  // Whether the place that a file claims is kept.
  // Told how many pictures a file has, before each is handed over.
  std::function<void(std::size_t)> count;
  bool as_stored = false;  // Whether EXIF's orientation is ignored, as Office does.
};

struct Image {
  // Whether the others are pictures of their own, and not the frames of an animation.
  [[nodiscard]] bool HasPages() const {
    return pages > 1 && (format == "tiff" || format == "heic");
  }

  fs::path path;
  cv::Mat pixels;  // Upright; grey, BGR or BGRA; of 8 bits, 16 bits or float.
  std::string format;
  std::string sha256;
  std::size_t file_size = 0;
  int page = 1;
  int pages = 1;
  std::vector<std::string> warnings;
  std::string development;  // For camera raw: how the sensor's data became pixels.
  Claims claims;            // Its thumbnail is upright, and holds nothing but pixels.
  bool is_stack = false;    // As in Decoded, and so is the next.
  std::vector<cv::Vec3b> palette;
};

// Throws unless an image of this size may be read.
void CheckSize(std::int64_t width, std::int64_t height, const ReadOptions& options);

// Applies an orientation as in EXIF.
cv::Mat Upright(cv::Mat pixels, int orientation);

// An image from bytes in memory, without its digest. `path` stands in errors. Throws FileError.
Image DecodeImage(const std::string& bytes, const fs::path& path, const ReadOptions& options);

// Throws FileError.
Image ReadImage(const fs::path& path, const ReadOptions& options = {});

// A mask that belongs to an image of `size`. A grey file keeps its levels, with the brightest as
// 255; in a coloured one, every pixel but black is 255. `role` names it in errors.
cv::Mat1b ReadMask(const fs::path& path, cv::Size size, const std::string& role);

}  // namespace copymove
