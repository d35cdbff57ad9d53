#include "detector/growth/overlay.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <opencv2/imgproc.hpp>
#include <string_view>

#include "detector/geometry/regions.h"

namespace copymove {
namespace {

// A side that is this much larger is blurred before it is shrunk, or it would alias.
constexpr double kAliasingScale = 1.35;
// Below this variance, in grey levels, contrast cannot be told and is taken to be unchanged.
constexpr double kFaintVariance = 4;
// The share of the typical difference that a change of tone or shading must leave at most, to be
// believed.
constexpr double kToneBenefit = 0.8;
constexpr double kShadingBenefit = 0.6;
constexpr double kShadingSigma = 4;
// Shading has gentle slopes, so a copy that is lined up on it keeps this much more residual.
constexpr double kShadingLeeway = 2.5;
// Background that varies less than this has lost its grain, if it had any.
constexpr float kBlankVariance = 0.15F;

Warp BetweenLayers(const Warp& warp, int from, int to) {
  return Zoom(std::exp2(-to)) * warp * Zoom(std::exp2(from));
}

// The layer of side b in which a pixel of side a's is between `least` and twice as many pixels.
int FacingLayer(const Link& link, int layer, cv::Point2d at, double least) {
  const double scale = PoseOf(Tangent(link.warp, at * (1 << layer))).scale;
  const double steps = std::floor(std::log2(std::max(scale, 1e-3) / least));
  return std::clamp(layer + static_cast<int>(std::min(steps, 16.0)), 0, link.b->Coarsest());
}

template <class Plane>
double Energy(const Plane& plane, const Points& points) {
  double sum = 0;
  for (const cv::Point p : points) sum += std::abs(plane(p));
  return sum + 1e-3;
}

}  // namespace

Alignment AlignIn(const Link& link, int layer, const Points& points, Freedom freedom, int steps) {
  if (points.empty()) return {link.warp};
  const cv::Point2d middle = points[points.size() / 2];
  const int facing = FacingLayer(link, layer, middle, 0.75);
  Alignment aligned =
      Align(link.a->layers[layer].*link.plane, link.b->layers[facing].*link.plane, points,
            BetweenLayers(link.warp, layer, facing), steps, freedom, link.inverted);
  if (link.plane == &Layer::grey) aligned.residual /= kShadingLeeway;
  aligned.warp = BetweenLayers(aligned.warp, -layer, -facing);
  const cv::Point2d at = middle * (1 << layer);
  aligned.warp *= 1 / (aligned.warp * cv::Vec3d(at.x, at.y, 1))[2];
  return aligned;
}

Overlay LayOver(const Link& link, int layer, const cv::Rect& frame) {
  const Layer& near = link.a->layers[layer];
  Overlay overlay{frame & cv::Rect({}, near.grey.size())};
  if (overlay.frame.empty()) return overlay;
  const cv::Size size = overlay.frame.size();
  const cv::Point2d centre = (overlay.frame.tl() + overlay.frame.br()) / 2;
  // At full size the finest detail is worth a blur of its own; a layer has had one already.
  const int facing = FacingLayer(link, layer, centre, layer == 0 ? 1.2 : 0.75);
  const Layer& other = link.b->layers[facing];
  const Warp warp = BetweenLayers(link.warp, layer, facing);
  overlay.a = near.grey(overlay.frame).clone();
  const cv::Rect reach = Inflate(Transform(overlay.frame, warp), 3);
  const cv::Rect far = reach & cv::Rect({}, other.grey.size());
  if (far.empty()) {
    overlay.b = cv::Mat1f::zeros(size);
    overlay.picture = overlay.valid = cv::Mat1b::zeros(size);
    return overlay;
  }
  const Warp local = Shift(-far.tl()) * warp * Shift(overlay.frame.tl());
  const double scale = PoseOf(Tangent(warp, centre)).scale;
  const cv::Mat1f source =
      scale > kAliasingScale ? Blur(other.grey(far), 0.3 * scale) : other.grey(far);
  overlay.b = Resample(source, local, size, cv::INTER_CUBIC, cv::BORDER_REPLICATE);
  if (link.inverted) overlay.b = 255 - overlay.b;
  // Inverted, so that what lies outside is ignored.
  cv::Mat kinds = near.kinds(overlay.frame);
  if (far != reach || cv::countNonZero(other.kinds(far)) > 0) {
    kinds = cv::Mat(
        kinds | ~Resample(~other.kinds(far), local, size, cv::INTER_NEAREST, cv::BORDER_CONSTANT));
  }
  overlay.valid = kinds != kIgnored;
  overlay.picture = kinds == kPicture;
  return overlay;
}

void MarkBlank(Overlay& overlay, const Link& link) {
  if (link.a->backgrounds.none() || link.b->backgrounds.none()) return;
  cv::Mat1b blank(overlay.a.size(), 255);
  // Returns whether any is left.
  const auto keep_blank = [&](const cv::Mat1f& side, const Scene& scene) {
    const cv::Mat1f mean = LocalMean(side, 5);
    const cv::Mat1f squares =
        PerPixel([](float x, float usual) { return (x - usual) * (x - usual); }, side, mean);
    blank &= LocalMean(squares, 5) < kBlankVariance;
    // A flat place has one level for a long way.
    float level = NAN;
    bool is_background = false;
    bool any = false;
    const std::string_view all(blank.ptr<char>(), blank.total());
    for (std::size_t at = all.find('\xFF'); at < all.size(); at = all.find('\xFF', at)) {
      for (; at < all.size() && all[at] != 0; ++at) {
        if (mean[0][at] != level) is_background = scene.IsBackground(level = mean[0][at]);
        any |= is_background;
        if (!is_background) blank.data[at] = 0;
      }
    }
    return any;
  };
  if (keep_blank(overlay.a, *link.a) && keep_blank(overlay.b, *link.b)) overlay.blank = blank;
}

bool MatchTone(Overlay& overlay, const Points& points) {
  if (points.empty()) return false;
  // Blurred, so that noise or resampling on one side does not pass for contrast.
  const cv::Mat1f a = cv::Mat1f(ValuesAt(LocalMean(overlay.a, 5), points), true).reshape(1, 1);
  const cv::Mat1f b = cv::Mat1f(ValuesAt(LocalMean(overlay.b, 5), points), true).reshape(1, 1);
  const auto typical = [](const cv::Mat1f& errors) {
    return Quantile(cv::Mat1f(cv::abs(errors)), 0.5);
  };
  cv::Mat1b inliers(a.size(), 255);
  double gain = 1;
  double bias = 0;
  float left = 0;
  for (int round = 0; round < 3; ++round) {
    std::array<cv::Scalar, 2> means;
    std::array<cv::Scalar, 2> deviations;
    cv::meanStdDev(a, means[0], deviations[0], inliers);
    cv::meanStdDev(b, means[1], deviations[1], inliers);
    gain = std::sqrt((deviations[0][0] * deviations[0][0] + kFaintVariance) /
                     (deviations[1][0] * deviations[1][0] + kFaintVariance));
    bias = means[0][0] - gain * means[1][0];
    const cv::Mat1f errors = a - gain * b - bias;
    left = typical(errors);
    inliers = cv::abs(errors) <= 3 * left;
  }
  if (left >= kToneBenefit * typical(a - b)) return false;
  overlay.b.convertTo(overlay.b, CV_32F, gain, bias);
  return true;
}

void MatchSharpness(Overlay& overlay, const Points& points) {
  const std::array<cv::Mat1f*, 2> sides = {&overlay.a, &overlay.b};
  std::array<cv::Mat1f, 2> soft;
  std::array<double, 2> detail{};
  for (int i = 0; i < 2; ++i) {
    soft[i] = Blur(*sides[i], 0.9);
    detail[i] = Energy([&](cv::Point p) { return (*sides[i])(p)-soft[i](p); }, points);
  }
  const int sharper = detail[1] > detail[0] ? 1 : 0;
  const auto kept = static_cast<float>(detail[1 - sharper] / detail[sharper]);
  constexpr float kAlike = 0.93F;
  if (kept > kAlike) return;
  *sides[sharper] = PerPixel([kept](float all, float low) { return low + kept * (all - low); },
                             *sides[sharper], soft[sharper]);
}

bool MatchShading(Overlay& overlay, const cv::Mat1b& region, const Points& points) {
  // Just outside the region the shading is that of its edge, and further off the pixels' own.
  constexpr double kOutsideWeight = 0.02;
  cv::Mat1f weights;
  region.convertTo(weights, CV_32F, 1 / 255.0, kOutsideWeight);
  const cv::Mat1f difference = Minus(overlay.a, overlay.b);
  const cv::Mat1f shading =
      PerPixel([](float sum, float weight) { return sum / weight; },
               Blur(Times(difference, weights), kShadingSigma), Blur(weights, kShadingSigma));
  const cv::Mat1f smooth = Blur(difference, 1);
  const auto left = [&](cv::Point p) { return smooth(p) - shading(p); };
  if (Energy(left, points) >= kShadingBenefit * Energy(smooth, points)) return false;
  // Shading that agrees by construction is no evidence, so both sides lose it.
  const cv::Mat1f common = Blur(overlay.a, kShadingSigma);
  overlay.a = Minus(overlay.a, common);
  overlay.b = PerPixel([](float b, float own, float both) { return b + own - both; }, overlay.b,
                       shading, common);
  return true;
}

}  // namespace copymove
