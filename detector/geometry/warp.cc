#include "detector/geometry/warp.h"

#include <algorithm>
#include <cmath>
#include <opencv2/imgproc.hpp>

#include "detector/image/filters.h"
#include "detector/image/resample_kernel.h"

namespace copymove {

Affine Tangent(const Warp& warp, cv::Point2d at) {
  if (IsAffine(warp)) return warp.get_minor<2, 3>(0, 0) * (1 / warp(2, 2));
  const cv::Point2d to = Apply(warp, at);
  const cv::Point2d along = Apply(warp, at + cv::Point2d(1, 0)) - to;
  const cv::Point2d down = Apply(warp, at + cv::Point2d(0, 1)) - to;
  return Compose({along.x, down.x, to.x, along.y, down.y, to.y}, Translation(-at));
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
  return IsAffine(warp) &&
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
  if (IsAffine(warp)) {
    cv::warpAffine(image, result, Tangent(warp, {}), size, flags, border);
  } else {
    cv::warpPerspective(image, result, warp, size, flags, border);
  }
  return result;
}

}  // namespace copymove
