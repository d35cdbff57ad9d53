// The shift that best lays one panel on another, from all their pixels at once. It finds a second
// exposure of a few faint cells, which has too few keypoints.
#pragma once

#include <optional>

#include "detector/geometry/warp.h"

namespace copymove {

// A panel at a fixed small size, ready to be slid over others.
class Miniature {
 public:
  Miniature() = default;
  // `marks` has the size of `values`, and is not 0 on what was drawn.
  Miniature(const cv::Mat1f& values, const cv::Mat1b& marks);

  // In shares of the sides, from this to the other. Empty if no shift stands out.
  [[nodiscard]] std::optional<cv::Point2d> ShiftTo(const Miniature& other) const;

 private:
  cv::Mat1f spectrum_;
  cv::Mat1f energy_;  // The sums of its squares, from the top left.
};

}  // namespace copymove
