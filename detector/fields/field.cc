#include "detector/fields/field.h"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <cmath>
#include <opencv2/imgproc.hpp>

#include "detector/fields/ink.h"
#include "detector/geometry/regions.h"
#include "detector/image/filters.h"
#include "detector/search/keypoints.h"

namespace copymove {
namespace {

// In pixels: a narrower panel holds too little.
constexpr int kLeastFieldSide = 28;
// A longer blot is a strip, whose bands agree with any others.
constexpr double kLongestGel = 2.2;
// A field is described at about so many pixels, but enlarged no more than so many times.
constexpr double kViewPixels = 290 * 290;
constexpr double kMostEnlarged = 2.2;
// It has a keypoint for every so many of those pixels.
constexpr int kPixelsPerKeypoint = 110;
// Keypoints bear a stretch of about 1.5, so views that are squeezed so many times reach 3.
constexpr int kSqueeze = 2;
// In pixels of a view: the window within which brightness and contrast are evened.
constexpr int kEvenedWindow = 31;
// Contrast is raised no further than this share of the panel's strong contrast, so that an empty
// background gets few keypoints.
constexpr float kFaintShare = 0.3F;

// `values` and `marks` are of one size.
FieldView ViewOf(const cv::Mat1f& values, const cv::Mat1b& marks, const Warp& to_image,
                 int sparseness) {
  const cv::Mat1f detail = Minus(values, LocalMean(values, kEvenedWindow));
  const cv::Mat1f energy = LocalMean(Square(detail), kEvenedWindow);
  const float faint =
      kFaintShare * kFaintShare * Quantile(ValuesAt(energy, SamplePoints(~marks, 500)), 0.7) + 0.3F;
  Scene evened = SceneOf(
      PerPixel(
          [faint](float value, float near) { return 128 + 30 * value / std::sqrt(near + faint); },
          detail, energy),
      {});
  MarkKinds(marks, 1, {}, evened);
  return {to_image,
          FindKeypoints(evened, HUGE_VAL, values.total() / kPixelsPerKeypoint / sparseness)};
}

Field FieldOf(const Scene& scene, const cv::Rect& panel) {
  const cv::Rect box = InsideOf(panel);
  const double zoom = std::min(std::sqrt(kViewPixels / box.area()), kMostEnlarged);
  const cv::Size size(std::max(cvRound(box.width * zoom), 16),
                      std::max(cvRound(box.height * zoom), 16));
  const cv::Mat1b marks = MarksOf(scene, box, size);
  const cv::Mat1f values = Unmarked(BrightnessOf(scene, box, size), marks);
  Field field{panel, {ViewOf(values, marks, BoxOnBox({{}, size}, box), 1)}, {values, marks}};
  for (const cv::Size narrow : {cv::Size(size.width / kSqueeze, size.height),
                                cv::Size(size.width, size.height / kSqueeze)}) {
    cv::Mat1f squeezed;
    cv::resize(values, squeezed, narrow, 0, 0, cv::INTER_AREA);
    cv::Mat1b squeezed_marks;
    cv::resize(marks, squeezed_marks, narrow, 0, 0, cv::INTER_NEAREST);
    field.views.push_back(ViewOf(squeezed, squeezed_marks, BoxOnBox({{}, narrow}, box), 2));
  }
  return field;
}

}  // namespace

bool IsField(const Panel& panel) {
  const auto [width, height] = panel.box.size();
  return IsPhotographed(panel) && std::min(width, height) >= kLeastFieldSide &&
         (panel.kind == PanelKind::kPhoto || width <= kLongestGel * height);
}

Fields DescribeFields(const Scene& scene) {
  Fields fields;
  for (const Panel& panel : scene.panels) {
    if (IsField(panel)) fields.push_back({panel.box});
  }
  tbb::parallel_for(std::size_t{0}, fields.size(),
                    [&](std::size_t i) { fields[i] = FieldOf(scene, fields[i].box); });
  return fields;
}

cv::Rect InsideOf(const cv::Rect& panel) {
  return Inflate(panel, -2 - std::min(panel.width, panel.height) / 100);
}

cv::Mat1f BrightnessOf(const Scene& scene, const cv::Rect& box, cv::Size size) {
  cv::Mat1f values;
  if (scene.colour.size() == scene.size()) {
    values.create(box.size());
    for (int y = 0; y < box.height; ++y) {
      const cv::Vec3b* row = &scene.colour(box.y + y, box.x);
      std::transform(row, row + box.width, values[y], [](const cv::Vec3b& colour) {
        return static_cast<float>(colour[0] + colour[1] + colour[2]) / 3;
      });
    }
  } else {
    values = scene.layers[0].grey(box).clone();
  }
  // One axis may shrink while the other grows.
  cv::resize(values, values, {std::min(size.width, box.width), std::min(size.height, box.height)},
             0, 0, cv::INTER_AREA);
  cv::resize(values, values, size, 0, 0, cv::INTER_CUBIC);
  return values;
}

}  // namespace copymove
