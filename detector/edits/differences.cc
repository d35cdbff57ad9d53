#include "detector/edits/differences.h"

#include <algorithm>
#include <cmath>
#include <opencv2/imgproc.hpp>

namespace copymove {

Shrunken::Shrunken(const cv::Mat& picture, const Warp& map) : pixels(picture) {
  const auto side = [&](int length, int axis) {
    return cvCeil(length / std::max(1.0, std::hypot(map(axis, 0), map(axis, 1))) - 0.01);
  };
  const cv::Size size(std::max(side(picture.cols, 0), 1), std::max(side(picture.rows, 1), 1));
  if (size != picture.size()) cv::resize(picture, pixels, size, 0, 0, cv::INTER_AREA);
  from_picture = BoxOnBox({{}, picture.size()}, {{}, size});
}

double ToleranceFor(double mean) {
  constexpr double kAboveMean = 5;
  constexpr double kLeastTolerance = 4;
  constexpr double kMostTolerance = 14;
  return std::clamp(kAboveMean * mean, kLeastTolerance, kMostTolerance);
}

cv::Mat1b Outliers(const cv::Mat& expected, const cv::Mat& found, const cv::Scalar& tolerance) {
  // Resizing changes sharp edges most, so this share of the range is added.
  constexpr double kOfRange = 0.5;
  cv::Mat low;
  cv::Mat high;
  cv::erode(expected, low, {});
  cv::dilate(expected, high, {});
  const cv::Mat slack = (high - low) * kOfRange + tolerance;
  cv::Mat1b same;
  cv::inRange(found, cv::Mat(low - slack), cv::Mat(high + slack), same);
  return ~same;
}

}  // namespace copymove
