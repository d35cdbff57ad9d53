#include "detector/edits/laying.h"

#include <algorithm>
#include <cmath>
#include <opencv2/imgproc.hpp>

#include "detector/edits/differences.h"
#include "detector/edits/tone_curve.h"
#include "detector/geometry/regions.h"
#include "detector/growth/alignment.h"

namespace copymove {
namespace {

constexpr double kMostLaidPixels = 1.5e6;
constexpr std::size_t kLaidPoints = 6000;
// In pixels: how far beyond a panel the filters that line it up can see, at the coarsest.
constexpr int kLinedUpReach = 64;
// A channel that correlates less with any mixture of the original's is another picture's.
constexpr double kExplained = 0.7;
// In grey levels: between the channels of a coloured pixel, and within a channel that shows
// anything.
constexpr int kTinted = 40;
constexpr double kLeastSpread = 3;

std::vector<cv::Mat1f> ChannelsOf(const cv::Mat3b& pixels) {
  std::vector<cv::Mat1f> channels;
  cv::split(cv::Mat3f(pixels), channels);
  return channels;
}

cv::Mat1f GreyPlane(const cv::Mat3b& pixels) {
  cv::Mat1f grey;
  cv::cvtColor(cv::Mat3f(pixels), grey, cv::COLOR_BGR2GRAY);
  return grey;
}

cv::Mat1b Tinted(const cv::Mat3b& pixels, int spread = kTinted) {
  std::vector<cv::Mat1b> c;
  cv::split(pixels, c);
  return cv::max(cv::max(c[0], c[1]), c[2]) - cv::min(cv::min(c[0], c[1]), c[2]) > spread;
}

bool HasColour(const cv::Mat3b& pixels, bool is_blot) {
  return cv::countNonZero(Tinted(pixels)) > (is_blot ? 0.1 : 0.03) * pixels.size().area();
}

// Strokes in black, white or a pure colour, of at most so many pixels across.
cv::Mat1b Strokes(const cv::Mat3b& pixels, int across) {
  constexpr int kStark = 50;
  const cv::Mat1b disc = DiscOf(across / 2 + 1);
  cv::Mat3b lighter;
  cv::Mat3b darker;
  cv::morphologyEx(pixels, lighter, cv::MORPH_TOPHAT, disc);
  cv::morphologyEx(pixels, darker, cv::MORPH_BLACKHAT, disc);
  const auto above = [](const cv::Mat& planes, int level) {
    return planes > cv::Scalar::all(level);
  };
  const auto everywhere = [](const cv::Mat& planes, int from, int to) {
    cv::Mat1b mask;
    cv::inRange(planes, cv::Scalar::all(from), cv::Scalar::all(to), mask);
    return mask;
  };
  const cv::Mat stark = (above(pixels, 255 - kStark / 2) & above(lighter, kStark)) |
                        (~above(pixels, kStark) & above(darker, kStark));
  // Pure white is a stroke on a pale ground too.
  return ~everywhere(stark, 0, 0) |
         (everywhere(pixels, 255 - kStark / 5, 255) & everywhere(lighter, kStark / 5, 255));
}

cv::Mat1b ClearOf(const ShownPanel& panel, const cv::Mat3b& shown, const cv::Mat3b& laid) {
  // In pixels: the length of a line that was drawn.
  constexpr int kRuled = 25;
  constexpr double kMostLabelled = 0.35;
  const int side = std::min(shown.rows, shown.cols);
  cv::Mat1b marks(shown.size(), 0);
  if (panel.may_have_labels) {
    const int across = panel.is_blot ? 2 : std::clamp(side / 20, 4, 24);
    const cv::Mat1b of_original = Strokes(laid, across);
    const cv::Mat1b strokes = Strokes(shown, across);
    // Nuclei and spots look like strokes too, but they are in both.
    marks = strokes & ~of_original;
    // The original may have a scale bar of its own, or the outline of the crop.
    if (!panel.is_blot) {
      for (const cv::Size line : {cv::Size(kRuled, 1), cv::Size(1, kRuled)}) {
        cv::Mat1b ruled;
        cv::morphologyEx(of_original, ruled, cv::MORPH_OPEN, cv::Mat1b::ones(line));
        marks |= ruled;
      }
    }
    // So many are mostly the specimen's own, and only those in the purest inks go unchecked.
    if (cv::countNonZero(Widened(marks, 3)) > kMostLabelled * shown.size().area()) {
      constexpr int kInk = 12;
      cv::inRange((shown < cv::Scalar::all(kInk)) | (shown > cv::Scalar::all(255 - kInk)),
                  cv::Scalar::all(255), cv::Scalar::all(255), marks);
      marks &= strokes;
    }
    if (HasColour(laid, panel.is_blot)) {
      const cv::Mat1b pure = Tinted(shown, 3 * kTinted) & ~Tinted(laid, 3 * kTinted);
      cv::Mat1b thin;
      cv::morphologyEx(pure, thin, cv::MORPH_TOPHAT, DiscOf(std::clamp(side / 30, 3, 16)));
      marks |= thin & Tinted(shown, 4 * kTinted);
    }
    for (const cv::Mat3b& pixels : {shown, laid}) {
      if (!HasColour(pixels, panel.is_blot)) marks |= Tinted(pixels);
    }
  }
  cv::Mat1b clear(shown.size(), 0);
  clear(Inflate(cv::Rect({}, shown.size()), -std::min(kVersionRim, side / 5))) = 255;
  return clear & ~Widened(marks, 3);
}

// The weights by which the planes best give the one, and how well they do.
std::pair<cv::Vec3f, double> MixtureOf(const std::vector<cv::Mat1f>& planes, const cv::Mat1f& one,
                                       const Points& points) {
  cv::Mat1d table(static_cast<int>(points.size()), 4);
  for (int i = 0; i < table.rows; ++i) {
    for (int c = 0; c < 4; ++c) table(i, c) = (c < 3 ? planes[c] : one)(points[i]);
  }
  cv::Mat1d moments;
  cv::Mat1d mean;
  cv::calcCovarMatrix(table, moments, mean, cv::COVAR_NORMAL | cv::COVAR_ROWS | cv::COVAR_SCALE);
  const cv::Matx44d all = moments;
  const cv::Matx31d with = all.get_minor<3, 1>(0, 3);
  // The ridge shares the weight among channels that are equal.
  const cv::Matx31d weights = (all.get_minor<3, 3>(0, 0) + cv::Matx33d::eye()).solve(with);
  const bool is_flat = all(3, 3) < kLeastSpread * kLeastSpread;
  return {cv::Vec3d(weights.val), is_flat ? 0 : std::sqrt(weights.dot(with) / all(3, 3))};
}

// The best explained comes first.
void ChoosePlanes(const cv::Mat3b& shown, const cv::Mat3b& source, bool is_blot, LaidPanel& laid,
                  const cv::Mat3b& in_frame) {
  const Points points = SamplePoints(laid.clear, kLaidPoints);
  std::vector<cv::Mat1f> planes = {GreyPlane(shown)};
  if (HasColour(shown, is_blot)) planes = ChannelsOf(shown);
  const std::vector<cv::Mat1f> channels = ChannelsOf(in_frame);
  std::vector<std::tuple<double, cv::Mat1f, cv::Vec3f>> mixtures;
  for (const cv::Mat1f& plane : planes) {
    const auto [weights, likeness] = MixtureOf(channels, plane, points);
    mixtures.emplace_back(likeness, plane, weights);
  }
  std::ranges::stable_sort(mixtures, std::greater(),
                           [](const auto& one) { return std::get<0>(one); });
  // A grey original holds one stain of a merged picture.
  if (!HasColour(in_frame, is_blot)) mixtures.resize(1);
  for (const auto& [likeness, plane, weights] : mixtures) {
    if (!laid.shown.empty() && likeness < kExplained) break;
    laid.shown.push_back(Blur(plane, kVersionSigma));
    cv::Mat1f mixed;
    cv::transform(cv::Mat3f(source), mixed, cv::Matx13f(weights.val));
    laid.sources.push_back(mixed);
  }
}

// Gives `window` of the source its panel's tones, from the points that agreed so far, and returns
// those that agree then.
cv::Mat1b Retone(std::size_t plane, const cv::Mat1f& source, const cv::Rect& window,
                 const cv::Mat1b& agreed, LaidPanel& laid) {
  const cv::Rect frame({}, laid.clear.size());
  cv::Mat1f toned = laid.sources[plane](window);
  source(window).copyTo(toned);
  const Points points = SamplePoints(agreed, 3 * kLaidPoints);
  ToneCurve(laid.Expected(plane, frame), laid.shown[plane], points).Of(toned).copyTo(toned);
  const cv::Mat1f expected = laid.Expected(plane, frame);
  const float usual = Quantile(ValuesAt(cv::abs(expected - laid.shown[plane]), points), 0.6);
  return laid.clear & ~Widened(Outliers(expected, laid.shown[plane], 2 * ToleranceFor(usual)), 3);
}

// On a layer that is halved so many times.
void LineUp(const cv::Mat1b& agreed, int halvings, LaidPanel& laid) {
  std::array<cv::Mat1f, 2> planes = {laid.shown[0], Blur(laid.sources[0], kVersionSigma)};
  for (cv::Mat1f& plane : planes) {
    for (int i = 0; i < halvings; ++i) cv::pyrDown(plane, plane);
    plane = Minus(plane, LocalMean(plane, 9));
  }
  cv::Mat1b mask;
  cv::resize(agreed, mask, planes[0].size(), 0, 0, cv::INTER_NEAREST);
  if (std::min(mask.rows, mask.cols) < 8) return;
  cv::rectangle(mask, cv::Rect({}, mask.size()), 0, 3);
  const Points points = SamplePoints(mask, kLaidPoints);
  if (points.size() < 50) return;
  const Warp zoom = Zoom(1 << halvings);
  const Alignment better =
      Align(planes[0], planes[1], points, zoom.inv() * laid.to_source * zoom, 12);
  const Warp map = zoom * better.warp * zoom.inv();
  if (better.correlation > 0.5 && Disagreement(map, laid.to_source, {{}, agreed.size()}) <
                                      4 + 0.05 * std::max(agreed.cols, agreed.rows))
    laid.to_source = map;
}

}  // namespace

cv::Mat1f LaidPanel::Expected(std::size_t plane, const cv::Rect& box) const {
  return Blur(Resample(sources[plane], to_source * Shift(box.tl()), box.size(), cv::INTER_CUBIC,
                       cv::BORDER_REPLICATE),
              kVersionSigma);
}

std::optional<LaidPanel> LayOnOriginal(const ShownPanel& panel, const cv::Mat3b& original,
                                       const Warp& map) {
  const cv::Rect& box = panel.box;
  const cv::Rect place = Transform(box, map);
  const auto side = [&](int length, int axis) {
    return cvRound(length * std::min({1.0, std::hypot(map(0, axis), map(1, axis)),
                                      std::sqrt(kMostLaidPixels / box.area())}));
  };
  const cv::Size size(side(box.width, 0), side(box.height, 1));
  if (std::min(size.width, size.height) < 7 ||
      (place & cv::Rect({}, original.size())).area() < 0.5 * place.area())
    return std::nullopt;
  cv::Mat3b shown;
  cv::resize(panel.figure(box), shown, size, 0, 0, cv::INTER_AREA);
  LaidPanel laid{.to_figure = BoxOnBox({{}, size}, box)};
  const Shrunken source(original, map * laid.to_figure);
  laid.to_source = source.from_picture * map * laid.to_figure;
  const cv::Mat3b in_frame =
      Resample(source.pixels, laid.to_source, size, cv::INTER_LINEAR, cv::BORDER_REPLICATE);
  laid.clear = ClearOf(panel, shown, in_frame);
  if (cv::countNonZero(laid.clear) < std::max(size.area() / 8, 50)) return std::nullopt;
  ChoosePlanes(shown, source.pixels, panel.is_blot, laid, in_frame);
  std::vector<cv::Mat1f> untoned = laid.sources;
  for (cv::Mat1f& plane : untoned) plane = plane.clone();
  // A scan may be a whole page. Until the last round, only what the panel can reach is toned.
  const cv::Rect all({}, source.pixels.size());
  const cv::Rect near = Inflate(Transform(cv::Rect({}, size), laid.to_source),
                                kLinedUpReach + std::max(size.width, size.height) / 4) &
                        all;
  cv::Mat1b agreed = laid.clear;
  for (const int halvings : {2, 1, 0}) {
    agreed = Retone(0, untoned[0], near, agreed, laid);
    LineUp(halvings > 0 ? laid.clear : agreed, halvings, laid);
  }
  for (std::size_t plane = 0; plane < untoned.size(); ++plane)
    Retone(plane, untoned[plane], all, Retone(plane, untoned[plane], near, agreed, laid), laid);
  laid.to_original = source.from_picture.inv() * laid.to_source;
  return laid;
}

}  // namespace copymove
