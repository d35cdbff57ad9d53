// Maps of the plane.
#pragma once

#include <algorithm>
#include <opencv2/core.hpp>

namespace copymove {

// An affine map, or one whose corners were pulled apart. `second * first` is one after the other.
struct Warp : cv::Matx33d {
  // Leaves every point where it is.
  Warp() : cv::Matx33d(eye()) {}
  // An affine map, row by row.
  Warp(double xx, double xy, double x, double yx, double yy, double y)
      : cv::Matx33d(xx, xy, x, yx, yy, y, 0, 0, 1) {}
  // NOLINTBEGIN(google-explicit-constructor): a matrix and its map are one thing.
  Warp(const cv::Matx33d& matrix) : cv::Matx33d(matrix) {}
  Warp(const cv::Matx23d& m) : Warp(m(0, 0), m(0, 1), m(0, 2), m(1, 0), m(1, 1), m(1, 2)) {}
  // NOLINTEND(google-explicit-constructor)

  [[nodiscard]] bool IsAffine() const { return val[6] == 0 && val[7] == 0; }
};

// Of an affine map, as OpenCV and Clone::affine hold it.
inline cv::Matx23d TopRows(const Warp& map) { return map.get_minor<2, 3>(0, 0); }

inline Warp Shift(cv::Point2d by) { return {1, 0, by.x, 0, 1, by.y}; }
inline Warp Zoom(double factor) { return {factor, 0, 0, 0, factor, 0}; }

inline cv::Point2d Apply(const Warp& warp, cv::Point2d p) {
  const cv::Vec3d to = warp * cv::Vec3d(p.x, p.y, 1);
  // What lies past the horizon is sent far away.
  return to[2] == 1 ? cv::Point2d(to[0], to[1]) : cv::Point2d(to[0], to[1]) / std::max(to[2], 1e-6);
}

// The map that lays the pixels of one box on those of the other.
Warp BoxOnBox(const cv::Rect& from, const cv::Rect& to);

// How far the warp moves the point.
inline double Displacement(const Warp& warp, cv::Point2d p) { return cv::norm(Apply(warp, p) - p); }

// The affine map that the warp follows at a point.
Warp Tangent(const Warp& warp, cv::Point2d at);

// Whether an affine map turns and scales by no more than about a degree and 2 %.
inline bool IsShift(const Warp& map) {
  return cv::norm(map.get_minor<2, 2>(0, 0) - cv::Matx22d::eye()) < 0.03;
}

// The nearest to an affine map that only mirrors left to right, scales and turns anticlockwise on
// screen.
struct Pose {
  double rotation_degrees;  // In (-180, 180].
  double scale;
  bool mirrored;
  double stretch;  // What that leaves out: the greatest scaling over the least.
};
Pose PoseOf(const Warp& map);

// The furthest that two warps send a corner of `box` apart.
double Disagreement(const Warp& one, const Warp& other, const cv::Rect& box);

// Whether it takes whole pixels to whole pixels, so that a copy need not have been resampled.
bool KeepsGrid(const Warp& warp);

inline constexpr int kJpegBlock = 8;
// Whether it is a shift by whole JPEG blocks.
bool KeepsJpegBlocks(const Warp& warp);

// A plane of this size that holds image(warp(p)) at each p. The last two are OpenCV's flags.
cv::Mat Resample(const cv::Mat& image, const Warp& warp, cv::Size size, int interpolation,
                 int border);

}  // namespace copymove
