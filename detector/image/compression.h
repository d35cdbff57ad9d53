// What JPEG compression has done to an image, read from its pixels: the file's type does not say,
// as JPEGs get saved again as PNG.
#pragma once

#include <opencv2/core.hpp>
#include <optional>

namespace copymove {

struct Compression {
  cv::Point grid;               // A corner of its 8x8 blocks.
  cv::Matx<float, 8, 8> steps;  // Of each frequency, in grey levels.
};

// Empty if the pixels show no trace of quantised 8x8 blocks.
std::optional<Compression> EstimateCompression(const cv::Mat1f& grey);

// The pixels as that compression would leave them, if their top left one lay at `origin`.
cv::Mat1f Compress(const cv::Mat1f& pixels, cv::Point origin, const Compression& compression);

}  // namespace copymove
