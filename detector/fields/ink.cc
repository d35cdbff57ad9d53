#include "detector/fields/ink.h"

#include <cmath>
#include <opencv2/imgproc.hpp>

#include "detector/image/filters.h"

namespace copymove {
namespace {

// Strokes are sought in at most so many pixels, where they are thinner than the second.
constexpr double kInkPixels = 360 * 360;
constexpr int kStrokeWidth = 7;
// In grey levels: ink is this close to full or to none in a channel, and so far from its ground.
constexpr int kPureInk = 45;
constexpr int kInkContrast = 90;
// Strokes that cover more of a panel are its specimen's own.
constexpr double kMostInk = 0.06;

}  // namespace

cv::Mat1b StrokesIn(const Scene& scene, const cv::Rect& box) {
  cv::Mat pixels = scene.colour.size() == scene.size() ? cv::Mat(scene.colour(box))
                                                       : cv::Mat(scene.layers[0].grey(box));
  if (const double zoom = std::sqrt(kInkPixels / box.area()); zoom < 1) {
    const cv::Size size(cvCeil(zoom * box.width), cvCeil(zoom * box.height));
    cv::resize(pixels, pixels, size, 0, 0, cv::INTER_LINEAR);
  }
  cv::Mat1b most(pixels.size(), 0);
  cv::Mat1b least(pixels.size(), 255);
  std::vector<cv::Mat> channels;
  cv::split(pixels, channels);
  for (const cv::Mat1b channel : channels) {
    most = cv::max(most, channel);
    least = cv::min(least, channel);
  }
  const auto stands_out = [](const cv::Mat1b& plane, cv::MorphTypes way) {
    cv::Mat1b contrast;
    cv::morphologyEx(plane, contrast, way, cv::Mat1b(kStrokeWidth, kStrokeWidth, 1));
    return cv::Mat1b(contrast > kInkContrast);
  };
  const cv::Mat1b is_full = most > 255 - kPureInk;
  cv::Mat1b strokes(pixels.size(), 0);
  for (const cv::Mat1b& kind :
       {cv::Mat1b(is_full & stands_out(most, cv::MORPH_TOPHAT)),
        cv::Mat1b((is_full | (most < 2 * kPureInk)) & (least < 2 * kPureInk) &
                  stands_out(least, cv::MORPH_BLACKHAT))}) {
    if (cv::countNonZero(kind) <= kMostInk * kind.size().area()) strokes |= kind;
  }
  cv::dilate(strokes, strokes, cv::Mat());
  return strokes;
}

cv::Mat1b MarksOf(const Scene& scene, const cv::Rect& box, cv::Size size) {
  cv::Mat1b kinds;
  cv::resize(scene.layers[0].kinds(box), kinds, size, 0, 0, cv::INTER_NEAREST);
  cv::Mat1b strokes;
  cv::resize(StrokesIn(scene, box), strokes, size, 0, 0, cv::INTER_LINEAR);
  return (kinds != kPicture) | (strokes > 64);
}

cv::Mat1f Unmarked(const cv::Mat1f& values, const cv::Mat1b& marks) {
  constexpr int kWindow = 11;
  if (cv::countNonZero(marks) == 0) return values;
  // A wide mark is filled with its own blur.
  const cv::Mat1f weights = cv::Mat1f(values.size(), 1.0F).setTo(1e-3, marks);
  cv::Mat1f filled =
      PerPixel([](float sum, float weight) { return sum / weight; },
               LocalMean(Times(values, weights), kWindow), LocalMean(weights, kWindow));
  values.copyTo(filled, ~marks);
  return filled;
}

}  // namespace copymove
