// Warping a plane of bytes that is even over most of its area, as a mask is.
#pragma once

#include <opencv2/core.hpp>

namespace copymove {

// What cv::warpAffine gives with a constant border of 0, where `map` leads from the result to the
// mask. It takes the nearest pixel, unless `is_linear`.
cv::Mat1b WarpMask(const cv::Mat1b& mask, const cv::Matx23d& map, cv::Size size, bool is_linear);

}  // namespace copymove
