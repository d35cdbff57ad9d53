#include "detector/blots/strips.h"

#include <algorithm>
#include <cmath>
#include <opencv2/imgproc.hpp>
#include <optional>

#include "detector/geometry/regions.h"
#include "detector/image/filters.h"

namespace copymove {
namespace {

// A strip is reduced to at most so many pixels.
constexpr double kMaxPixels = 80'000;
// In pixels: one that is much wider than tall is reduced to this height.
constexpr double kMaxHeight = 72;
// In pixels: a large blot is cut to its bands, with this much round them.
constexpr int kMargin = 24;
// In grey levels: what is drawn on a dark strip is lighter.
constexpr double kWhiteLettering = 200;
// In grey levels: a strip with less between its ground and its darkest band is blank.
constexpr float kLeastContrast = 10;
// In grey levels: a line at the edge that is so far from the membrane, nearly all along, is not it.
constexpr float kFrameStep = 14;
// In pixels: the membrane is looked for so far inside the edge.
constexpr int kFrameReach = 5;
// Between the strongest channel and the weakest: a pixel with more is coloured.
constexpr int kColoured = 70;

// How many lines at the top of `grey` are frame or page.
int FrameDepth(const cv::Mat1f& grey, int reach) {
  int depth = 0;
  for (int y = 0; y < reach; ++y) {
    const std::vector<float> line = grey.row(y).clone();
    const std::vector<float> step = cv::Mat1f(cv::abs(grey.row(y) - grey.row(reach)));
    const float typical = Quantile(step, 0.3);
    // A row of bands that the edge cuts is not even.
    if (typical > kFrameStep && Quantile(line, 0.85) - Quantile(line, 0.15) < typical)
      depth = y + 1;
  }
  return depth;
}

cv::Rect WithinFrame(const cv::Mat1f& grey, const cv::Rect& box) {
  const int reach = std::min(std::max(kFrameReach, std::min(box.width, box.height) / 14),
                             (std::min(box.width, box.height) - 4) / 3);
  std::array<int, 4> depths{};
  for (int side = 0; side < 4; ++side) {
    const cv::Size size =
        side < 2 ? cv::Size(box.width, reach + 1) : cv::Size(reach + 1, box.height);
    cv::Mat1f rim =
        grey(cv::Rect(side % 2 == 0 ? box.tl() : box.br() - cv::Point(size), size)).clone();
    if (side >= 2) rim = cv::Mat1f(rim.t());
    if (side % 2 == 1) cv::flip(rim, rim, 0);
    // One more, for the frame's blurred edge.
    depths[side] = FrameDepth(rim, reach) + 1;
  }
  return {box.tl() + cv::Point(depths[2], depths[0]), box.br() - cv::Point(depths[3], depths[1])};
}

// A stain keeps its strongest channel. On a grey blot, colour is a reviewer's or an author's mark.
void ReadColour(const cv::Mat3b& colour, cv::Mat1f& values, cv::Mat1b& marks, Strip& strip) {
  std::vector<cv::Mat1b> channels;
  cv::split(colour, channels);
  const cv::Mat1b most = cv::max(cv::max(channels[0], channels[1]), channels[2]);
  const cv::Mat1b coloured =
      most - cv::min(cv::min(channels[0], channels[1]), channels[2]) > kColoured;
  const int count = cv::countNonZero(coloured);
  if (count == 0) return;
  const float ground = Quantile(values.reshape(1, 1), 0.5);
  const cv::Mat1b bands = cv::abs(values - ground) > 2 * kLeastContrast;
  if (cv::countNonZero(bands & ~Widened(coloured, 2)) >
      (ground < kColoured ? 2 * count : count / 3)) {
    marks |= Widened(coloured, 2);
  } else if (ground < kColoured) {
    most.convertTo(values, CV_32F);
    const cv::Scalar mean = cv::mean(colour, coloured);
    strip.colour = cv::normalize(cv::Vec3d(mean[0], mean[1], mean[2]));
  }
}

}  // namespace

std::optional<Strip> CutStrip(const Scene& scene, const cv::Rect& panel) {
  const Layer& whole = scene.layers[0];
  if (std::min(panel.width, panel.height) < 8) return std::nullopt;
  Strip strip{WithinFrame(whole.grey, panel)};
  if (std::min(strip.box.width, strip.box.height) < 6) return std::nullopt;
  cv::Mat1f values = whole.grey(strip.box).clone();
  cv::Mat1b marks = whole.kinds(strip.box) == kIgnored;
  if (!scene.colour.empty()) ReadColour(scene.colour(strip.box), values, marks, strip);
  const cv::Mat1f soft = Blur(values, 1);
  const std::vector<float> all = ValuesAt(soft, SamplePoints(~marks, 20'000));
  cv::Mat1b rim = ~marks;
  rim.rowRange(rim.rows / 6 + 1, rim.rows - rim.rows / 6 - 1) = 0;
  const float ground = Quantile(ValuesAt(soft, SamplePoints(rim, 2000)), 0.5);
  const float below = ground - Quantile(all, 0.002);
  const float above = Quantile(all, 0.998) - ground;
  if (std::max(below, above) < kLeastContrast) return std::nullopt;
  strip.light_bands = above > 1.5F * below;
  if (strip.light_bands) {
    // Lettering and scale bars stand on dark strips, and white membranes are too like page to tell.
    marks |= Widened((whole.kinds(strip.box) == kDrawn) & (values > kWhiteLettering), 2);
    values = 255 - values;
  }
  if (strip.box.area() > kMaxPixels) {
    // Bare membrane is given up before resolution is.
    const cv::Rect bands =
        cv::boundingRect((cv::abs(soft - ground) > std::max(below, above) / 5) & ~marks);
    const cv::Rect kept = Inflate(bands, kMargin) & cv::Rect({}, values.size());
    strip.box = kept + strip.box.tl();
    values = values(kept).clone();
    marks = marks(kept).clone();
  }
  const double height = std::max(kMaxHeight, 6 * kMaxHeight * values.rows / values.cols);
  const double zoom =
      std::min({1.0, std::sqrt(kMaxPixels / strip.box.area()), height / values.rows});
  if (zoom < 1) {
    const cv::Size size(cvCeil(zoom * values.cols), cvCeil(zoom * values.rows));
    cv::resize(values, values, size, 0, 0, cv::INTER_AREA);
    cv::resize(marks, marks, size, 0, 0, cv::INTER_AREA);
  }
  cv::Mat(cv::max(values, 1)).convertTo(strip.pixels, CV_8U);
  strip.pixels.setTo(0, marks);
  return strip;
}

std::vector<Strip> CutStrips(const Scene& scene) {
  std::vector<Strip> strips;
  for (const Panel& panel : scene.panels) {
    if (panel.kind != PanelKind::kBlot) continue;
    if (std::optional<Strip> strip = CutStrip(scene, panel.box))
      strips.push_back(std::move(*strip));
  }
  return strips;
}

Warp ToImage(const Strip& strip) {
  const double x = 1.0 * strip.box.width / strip.pixels.cols;
  const double y = 1.0 * strip.box.height / strip.pixels.rows;
  return {x, 0, strip.box.x + (x - 1) / 2, 0, y, strip.box.y + (y - 1) / 2};
}

cv::Mat1f ValuesOf(const Strip& strip) { return ValuesOf(strip, {{}, strip.pixels.size()}); }

cv::Mat1f ValuesOf(const Strip& strip, const cv::Rect& box) {
  if (cv::countNonZero(strip.pixels(box)) == box.area()) return cv::Mat1f(strip.pixels(box));
  constexpr int kSigma = 3;
  const cv::Rect frame = Inflate(box, 2 * kSigma) & cv::Rect({}, strip.pixels.size());
  cv::Mat1f values(strip.pixels(frame));
  const cv::Mat1b marks = strip.pixels(frame) == 0;
  cv::Mat1f known;
  cv::Mat(~marks).convertTo(known, CV_32F, 1 / 255.0);
  const auto ground =
      static_cast<float>(cv::sum(strip.pixels)[0] / std::max(cv::countNonZero(strip.pixels), 1));
  PerPixel([ground](float sum, float weight) { return (sum + 1e-3F * ground) / (weight + 1e-3F); },
           Blur(values, kSigma), Blur(known, kSigma))
      .copyTo(values, marks);
  return values(box - frame.tl()).clone();
}

const std::vector<Run>& Strip::Runs() const {
  std::call_once(found->first, [&] { found->second = FindRuns(ValuesOf(*this)); });
  return found->second;
}

}  // namespace copymove
