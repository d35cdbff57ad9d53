// From the caller's image to grey levels.
#pragma once

#include <opencv2/core.hpp>

#include "detector/image/levels.h"

namespace copymove {

struct Grey {
  cv::Mat1f values;   // From 0 to 255, unrounded.
  cv::Mat1b ignored;  // Empty, or non-zero where pixels are not evidence. They are 0 in `values`.
  Levels levels;
};

// Throws InvalidArgument for a type of image that Detect does not take.
Grey MakeGrey(const cv::Mat& image, const cv::Mat& ignore);

// The image in 8-bit BGR, which may share its pixels. Empty for a grey image.
cv::Mat3b ColourOf(const cv::Mat& image, const Levels& levels);

}  // namespace copymove
