#include "detector/plots/reading.h"

#include <algorithm>

#include "detector/geometry/regions.h"
#include "detector/image/filters.h"

namespace copymove {

namespace {

// In pixels: a plot's ink may reach so far out of its panel.
constexpr int kPanelMargin = 8;

cv::Mat1b FromGround(const cv::Mat& plane) {
  std::vector<float> sample;
  cv::Mat1b bytes;
  plane.convertTo(bytes, CV_8U);
  for (int y = 0; y < bytes.rows; y += 5) {
    for (int x = 0; x < bytes.cols; x += 5) sample.push_back(bytes(y, x));
  }
  cv::absdiff(bytes, Quantile(sample, 0.5), bytes);
  return bytes;
}

}  // namespace

Plots ReadPlots(const Scene& scene) {
  const auto is_plot = [](const Panel& panel) { return panel.kind == PanelKind::kPlot; };
  if (std::ranges::none_of(scene.panels, is_plot)) return {};
  const Layer& whole = scene.layers[0];
  Ink ink{cv::Mat1b::zeros(scene.size()), cv::Mat1b::zeros(scene.size())};
  for (const Panel& panel : scene.panels) {
    if (!is_plot(panel)) continue;
    const cv::Rect box = Inflate(panel.box, kPanelMargin) & cv::Rect({}, scene.size());
    FromGround(whole.grey(box)).copyTo(ink.grey(box));
    cv::Mat strength = ink.strength(box);
    ink.grey(box).copyTo(strength);
    if (scene.colour.size() != scene.size()) continue;
    std::vector<cv::Mat> channels;
    cv::split(scene.colour(box), channels);
    for (const cv::Mat& channel : channels)
      cv::max(strength, cv::Mat(FromGround(channel)), strength);
  }
  const cv::Mat1b others = whole.kinds != kDrawn;
  ink.strength.setTo(0, others);
  ink.grey.setTo(0, others);
  return {scene.size(), FollowTraces(ink), FindLoneDots(ink)};
}

}  // namespace copymove
