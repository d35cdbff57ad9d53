// Projective maps of the plane: an affine map, or one whose corners were pulled apart.
#pragma once

#include <opencv2/core.hpp>

#include "detector/geometry/affine.h"

namespace copymove {

// `second * first` is one after the other.
using Warp = cv::Matx33d;

inline Warp WarpOf(const Affine& m) {
  return {m(0, 0), m(0, 1), m(0, 2), m(1, 0), m(1, 1), m(1, 2), 0, 0, 1};
}
inline Warp Shift(cv::Point2d by) { return {1, 0, by.x, 0, 1, by.y, 0, 0, 1}; }
inline Warp Zoom(double factor) { return {factor, 0, 0, 0, factor, 0, 0, 0, 1}; }

inline bool IsAffine(const Warp& warp) { return warp(2, 0) == 0 && warp(2, 1) == 0; }

inline cv::Point2d Apply(const Warp& warp, cv::Point2d p) {
  const cv::Vec3d to = warp * cv::Vec3d(p.x, p.y, 1);
  // What lies past the horizon is sent far away.
  return cv::Point2d(to[0], to[1]) / std::max(to[2], 1e-6);
}

// The affine map that the warp follows at a point.
Affine Tangent(const Warp& warp, cv::Point2d at);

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
