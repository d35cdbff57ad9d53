// How deep samples become grey levels.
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

}  // namespace copymove
