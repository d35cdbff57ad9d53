// Affine maps of the plane.
#pragma once

#include <opencv2/core.hpp>
#include <optional>
#include <span>

namespace copymove {

using Affine = cv::Matx23d;

struct Correspondence {
  cv::Point2d from;
  cv::Point2d to;
};

inline cv::Point2d Apply(const Affine& map, cv::Point2d p) {
  return {map(0, 0) * p.x + map(0, 1) * p.y + map(0, 2),
          map(1, 0) * p.x + map(1, 1) * p.y + map(1, 2)};
}

// How far the map moves the point.
inline double Displacement(const Affine& map, cv::Point2d p) { return cv::norm(Apply(map, p) - p); }

inline Affine Translation(cv::Point2d by) { return {1, 0, by.x, 0, 1, by.y}; }

// Whether it turns and scales by no more than about a degree and 2 %.
inline bool IsShift(const Affine& map) {
  return cv::norm(map.get_minor<2, 2>(0, 0) - cv::Matx22d::eye()) < 0.03;
}

// `second` after `first`.
Affine Compose(const Affine& second, const Affine& first);
Affine Invert(const Affine& map);

// The nearest map that only mirrors left to right, scales and turns anticlockwise on screen.
struct Pose {
  double rotation_degrees;  // In (-180, 180].
  double scale;
  bool mirrored;
  double stretch;  // What that leaves out: the greatest scaling over the least.
};
Pose PoseOf(const Affine& map);

// The furthest that two maps send a point of `box` apart.
double Disagreement(const Affine& one, const Affine& other, const cv::Rect& box);

// By least squares, again and again on the pairs that agree best, so that a minority of wrong pairs
// does no harm. Empty if the points lie on one line.
std::optional<Affine> FitAffine(std::span<const Correspondence> pairs);

}  // namespace copymove
