// From the caller's image to grey levels.
#pragma once

#include <opencv2/core.hpp>

namespace copymove {

// level = gain * sample + bias takes an image's samples to the range 0 to 255.
struct Levels {
  double gain = 1;
  double bias = 0;
};

// Deep samples are read as filling the fewest bits that hold them, or 0 to 1. If they use only a
// small part of that range, that part is stretched, so that none of their precision is lost. The
// range is that of all but the highest and lowest thousandth, which a few hot pixels cannot move.
Levels FindLevels(const cv::Mat& image);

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
