#include "detector/verification/overlay.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "detector/regions.h"
#include "detector/verification/filters.h"

namespace copymove {
namespace {

// A side that is this much larger is blurred before it is shrunk, or it would alias.
constexpr double kAliasingScale = 1.35;
// Below this variance, in grey levels, contrast cannot be told and is taken to be unchanged.
constexpr double kFaintVariance = 16;
// The share of the typical difference that a change of tone must leave at most, to be believed.
constexpr double kToneBenefit = 0.8;

}  // namespace

bool KeepsGrid(const Affine& map) {
  return std::ranges::all_of(map.val, [](double v) { return std::abs(v - std::round(v)) < 1e-6; });
}

bool KeepsJpegBlocks(const Affine& map) {
  return KeepsGrid(map) && IsShift(map) && cvRound(map(0, 2)) % kJpegBlock == 0 &&
         cvRound(map(1, 2)) % kJpegBlock == 0;
}

Overlay LayOver(const Scene& scene, const Affine& map, const cv::Rect& frame) {
  const cv::Rect image({}, scene.grey.size());
  Overlay overlay{frame & image};
  const cv::Size size = overlay.frame.size();
  overlay.a = scene.grey(overlay.frame).clone();
  const cv::Rect far = Inflate(Transform(overlay.frame, map), 3) & image;
  if (far.empty() || size.empty()) {
    overlay.b = cv::Mat1f::zeros(size);
    overlay.valid = cv::Mat1b::zeros(size);
    return overlay;
  }
  const Affine local =
      Compose(Translation(-far.tl()), Compose(map, Translation(overlay.frame.tl())));
  const double scale = PoseOf(map).scale;
  const cv::Mat1f source =
      scale > kAliasingScale ? Blur(scene.grey(far), 0.3 * scale) : scene.grey(far);
  cv::warpAffine(source, overlay.b, local, size,
                 (KeepsGrid(map) ? cv::INTER_NEAREST : cv::INTER_CUBIC) | cv::WARP_INVERSE_MAP,
                 cv::BORDER_REPLICATE);

  const cv::Mat1b usable =
      scene.ignored.empty() ? cv::Mat1b(far.size(), 255) : cv::Mat1b(~scene.ignored(far));
  cv::warpAffine(usable, overlay.valid, local, size, cv::INTER_NEAREST | cv::WARP_INVERSE_MAP);
  if (!scene.ignored.empty()) overlay.valid.setTo(0, scene.ignored(overlay.frame));
  return overlay;
}

bool MatchTone(Overlay& overlay, const std::vector<cv::Point>& points) {
  if (points.empty()) return false;
  // Blurred, so that noise or resampling on one side does not pass for contrast.
  const cv::Mat1f a(ValuesAt(LocalMean(overlay.a, 5), points), true);
  const cv::Mat1f b(ValuesAt(LocalMean(overlay.b, 5), points), true);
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

void MatchSharpness(Overlay& overlay, const std::vector<cv::Point>& points) {
  const cv::Mat1f softer = Blur(overlay.b, 0.6);
  const std::array<cv::Mat1f, 2> bands = {overlay.b - softer, softer - Blur(softer, 1)};
  cv::Matx22d normal = cv::Matx22d::eye();
  cv::Vec2d pull;
  for (const cv::Point p : points) {
    const cv::Vec2d detail(bands[0](p), bands[1](p));
    normal += detail * detail.t();
    pull += detail * (overlay.a(p) - overlay.b(p));
  }
  const cv::Vec2d weights = normal.solve(pull, cv::DECOMP_CHOLESKY);
  overlay.b += weights[0] * bands[0] + weights[1] * bands[1];
}

}  // namespace copymove
