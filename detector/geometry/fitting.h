// An affine map from pairs of points.
#pragma once

#include <opencv2/core.hpp>
#include <optional>
#include <span>

#include "detector/geometry/warp.h"

namespace copymove {

struct Correspondence {
  cv::Point2d from;
  cv::Point2d to;
};

// By least squares, again and again on the pairs that agree best, so that a minority of wrong pairs
// does no harm. Empty if the points lie on one line.
std::optional<Warp> FitAffine(std::span<const Correspondence> pairs);

}  // namespace copymove
