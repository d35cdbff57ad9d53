#include "detector/verdict/measurements.h"

#include <opencv2/imgproc.hpp>
#include <optional>
#include <stdexcept>

#include "detector/geometry/regions.h"
#include "detector/verdict/aligned_patch.h"

namespace copymove {
namespace {

// In pixels. A pair is measured in the finest layer where its box is no larger than the first, and
// at full size in a window of the second.
constexpr int kLargestBox = 170 * 170;
constexpr int kCloseReach = 48;
constexpr int kMargin = 12;
constexpr std::size_t kPoints = 2400;
// Each takes the blur so far to twice its sigma.
constexpr std::array kBlurSteps = {0.8, 1.4, 2.8, 5.6};

}  // namespace

void Measurements::Add(std::string name, double value) {
  entries_.push_back({std::move(name), std::isfinite(value) ? static_cast<float>(value) : 0});
}

float Measurements::operator[](std::string_view name) const {
  const auto entry = std::ranges::find(entries_, name, &Entry::name);
  if (entry == entries_.end()) throw std::out_of_range("no measurement " + std::string(name));
  return entry->value;
}

AlignedPatch::AlignedPatch(const AlignedPair& pair, int in_layer, const cv::Rect& window,
                           int band_count)
    : layer(in_layer), overlay(LayOver(pair.link, layer, window)) {
  const cv::Rect& frame = overlay.frame;
  region = Resample(pair.a.mask, Shift(-pair.a.box.tl()) * Zoom(1 << layer) * Shift(frame.tl()),
                    frame.size(), cv::INTER_NEAREST, cv::BORDER_CONSTANT);
  const cv::Mat1b trusted = Interior(region, 1) & overlay.picture;
  inner = Interior(trusted, 2);
  points = SamplePoints(inner, kPoints);

  cv::Mat1f weights;
  trusted.convertTo(weights, CV_32F, 1 / 255.0, 1e-5);
  DetailBand sums{Times(overlay.a, weights), Times(overlay.b, weights)};
  DetailBand sharper{overlay.a, overlay.b};
  const auto divide = [](float sum, float weight) { return sum / weight; };
  for (const double step : std::span(kBlurSteps).first(band_count)) {
    weights = Blur(weights, step);
    sums = {Blur(sums.a, step), Blur(sums.b, step)};
    const DetailBand softer{PerPixel(divide, sums.a, weights), PerPixel(divide, sums.b, weights)};
    bands.push_back({Minus(sharper.a, softer.a), Minus(sharper.b, softer.b)});
    sharper = softer;
  }
  texture =
      band_count < 3 ? bands[1] : DetailBand{bands[1].a + bands[2].a, bands[1].b + bands[2].b};
  const cv::Mat1f activity = LocalMean(
      PerPixel([](float a, float b) { return a * a + b * b; }, bands[1].a, bands[1].b), 7);
  SortBy(points, [&](cv::Point p) { return activity(p); });
}

Products AlignedPatch::Over(const DetailBand& band, std::span<const cv::Point> where) const {
  Products products;
  for (const cv::Point p : where) products.Add(band.a(p), band.b(p));
  return products;
}

Measurements Measure(const AlignedPair& pair) {
  int layer = 0;
  while (pair.a.box.area() >> (2 * layer) > kLargestBox && layer < pair.link.a->Coarsest()) ++layer;
  const cv::Rect box = Transform(pair.a.box, Zoom(std::exp2(-layer)));
  const AlignedPatch whole(pair, layer, Inflate(box, kMargin), kBlurSteps.size());
  std::optional<AlignedPatch> closest;
  if (layer > 0) {
    cv::Mat1f depth;
    cv::distanceTransform(whole.inner, depth, cv::DIST_L1, 3);
    cv::Point deepest;
    cv::minMaxLoc(depth, nullptr, nullptr, nullptr, &deepest);
    const cv::Point middle = (deepest + whole.overlay.frame.tl()) * (1 << layer);
    closest.emplace(pair, 0, Inflate({middle, middle}, kCloseReach), 2);
  }
  Measurements measurements;
  MeasureLikeness(whole, closest ? *closest : whole, pair, measurements);
  MeasureGrain(whole, closest ? *closest : whole, measurements);
  MeasureDrift(whole, measurements);
  MeasurePaint(pair, measurements);
  MeasureContent(whole, pair, measurements);
  MeasureSetting(pair, measurements);
  return measurements;
}

}  // namespace copymove
