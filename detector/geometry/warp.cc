#include "detector/geometry/warp.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <opencv2/imgproc.hpp>

#include "detector/image/filters.h"
#include "detector/image/planes.h"
#include "detector/image/resample_kernel.h"

namespace copymove {

Warp Tangent(const Warp& warp, cv::Point2d at) {
  if (warp.IsAffine()) return warp * (1 / warp(2, 2));
  const cv::Point2d to = Apply(warp, at);
  const cv::Point2d along = Apply(warp, at + cv::Point2d(1, 0)) - to;
  const cv::Point2d down = Apply(warp, at + cv::Point2d(0, 1)) - to;
  return Warp(along.x, down.x, to.x, along.y, down.y, to.y) * Shift(-at);
}

Warp BoxOnBox(const cv::Rect& from, const cv::Rect& to) {
  const cv::Point2d half(0.5, 0.5);
  return Shift(cv::Point2d(to.tl()) - half) *
         Warp(1.0 * to.width / from.width, 0, 0, 0, 1.0 * to.height / from.height, 0) *
         Shift(half - cv::Point2d(from.tl()));
}

Pose PoseOf(const Warp& map) {
  const double determinant = map(0, 0) * map(1, 1) - map(0, 1) * map(1, 0);
  const double flip = determinant < 0 ? -1 : 1;
  const cv::Point2d turning(flip * map(0, 0) + map(1, 1), map(0, 1) - flip * map(1, 0));
  const double shear = std::hypot(flip * map(0, 0) - map(1, 1), map(0, 1) + flip * map(1, 0));
  const double degrees = std::atan2(turning.y, turning.x) * 180 / std::numbers::pi;
  return {.rotation_degrees = degrees < -179.995 ? 180 : degrees,
          .scale = std::sqrt(std::abs(determinant)),
          .mirrored = determinant < 0,
          .stretch = (cv::norm(turning) + shear) / std::max(cv::norm(turning) - shear, 1e-9)};
}

double Disagreement(const Warp& one, const Warp& other, const cv::Rect& box) {
  double furthest = 0;
  for (const double x : {box.x, box.x + box.width - 1}) {
    for (const double y : {box.y, box.y + box.height - 1}) {
      furthest = std::max(furthest, cv::norm(Apply(one, {x, y}) - Apply(other, {x, y})));
    }
  }
  return furthest;
}

bool KeepsGrid(const Warp& warp) {
  return warp.IsAffine() &&
         std::ranges::all_of(warp.val, [](double v) { return std::abs(v - std::round(v)) < 1e-6; });
}

bool KeepsJpegBlocks(const Warp& warp) {
  return KeepsGrid(warp) && IsShift(Tangent(warp, {})) && cvRound(warp(0, 2)) % kJpegBlock == 0 &&
         cvRound(warp(1, 2)) % kJpegBlock == 0;
}

cv::Mat Resample(const cv::Mat& image, const Warp& warp, cv::Size size, int interpolation,
                 int border) {
  const bool on_grid = KeepsGrid(warp);
  if (on_grid && IsShift(Tangent(warp, {}))) {
    const cv::Rect window({cvRound(warp(0, 2)), cvRound(warp(1, 2))}, size);
    if ((window & cv::Rect({}, image.size())) == window) return image(window).clone();
  }
  if (!on_grid && interpolation == cv::INTER_CUBIC && border == cv::BORDER_REPLICATE &&
      image.type() == CV_32F) {
    cv::Mat1f values(size);
    ResampleCubic(WindowOf(image), warp.val, size.width, size.height, values[0]);
    return values;
  }
  const int flags = (on_grid ? cv::INTER_NEAREST : interpolation) | cv::WARP_INVERSE_MAP;
  cv::Mat result;
  if (warp.IsAffine() && image.type() == CV_8U && border == cv::BORDER_CONSTANT) {
    // A mask, which may be as large as the picture.
    result.create(size, CV_8U);
    ForEachBand(size.height, [&](cv::Range rows) {
      cv::Matx23d map = TopRows(Tangent(warp, {}));
      for (const int axis : {0, 1}) map(axis, 2) += map(axis, 1) * rows.start;
      cv::warpAffine(image, result.rowRange(rows), map, {size.width, rows.size()}, flags, border);
    });
  } else if (warp.IsAffine()) {
    cv::warpAffine(image, result, TopRows(Tangent(warp, {})), size, flags, border);
  } else {
    cv::warpPerspective(image, result, warp, size, flags, border);
  }
  return result;
}

}  // namespace copymove
