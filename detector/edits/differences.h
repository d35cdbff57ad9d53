// Where a picture differs from another version of it, beyond what resizing and resaving explain.
#pragma once

#include "detector/geometry/warp.h"

namespace copymove {

// In pixels: a panel's rim is not compared, and both versions are blurred by this sigma.
inline constexpr int kVersionRim = 4;
inline constexpr double kVersionSigma = 1.2;

// A version, reduced to about one pixel for each of the frame that it is laid on.
struct Shrunken {
  // `map` takes the frame to the picture.
  Shrunken(const cv::Mat& picture, const Warp& map);

  cv::Mat pixels;
  Warp from_picture;
};

// In grey levels: by how much a pixel may differ where they do by `mean` on the whole.
double ToleranceFor(double mean);

// Not 0 where `found` lies outside the range of the expected pixels near it, in any channel.
cv::Mat1b Outliers(const cv::Mat& expected, const cv::Mat& found, const cv::Scalar& tolerance);

}  // namespace copymove
