// The image as the detector sees it.
#pragma once

#include <opencv2/core.hpp>

namespace copymove {

struct Scene {
  cv::Mat1f grey;     // From 0 to 255, unrounded.
  cv::Mat1b ignored;  // Empty, or non-zero where pixels are not evidence. They are 0 in `grey`.
};

// level = gain * sample + bias takes an image's samples to the range 0 to 255.
struct Levels {
  double gain = 1;
  double bias = 0;
};

// Deep samples are read as filling the fewest bits that hold them, or 0 to 1. If they use only a
// small part of that range, that part is stretched, so that none of their precision is lost.
Levels FindLevels(const cv::Mat& image);

// Throws InvalidArgument for a type of image that Detect does not take.
Scene MakeScene(const cv::Mat& image, const cv::Mat& ignore);

}  // namespace copymove
