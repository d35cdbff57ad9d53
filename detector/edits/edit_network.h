// The fitted network that sees seams and painted patches in a blot. detector/fit writes its
// numbers.
#pragma once

#include <opencv2/core.hpp>

namespace copymove {

// In pixels: the sides of the cells that it speaks of.
inline constexpr int kSeamCell = 4;
inline constexpr int kPatchCell = 8;

// Natural logarithms of the odds.
struct EditMaps {
  cv::Mat1f seams;  // One row.
  cv::Mat1f patches;
};

// `values` has its bands dark on light.
EditMaps SeeEdits(const cv::Mat1f& values);

}  // namespace copymove
