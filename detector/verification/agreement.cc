#include "detector/verification/agreement.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "detector/verification/filters.h"

namespace copymove {
namespace {

// Variances, in grey levels. The first is well under that of rounding to 8 bits, which only a copy
// that was never touched again can be. The others keep flat areas from dividing by nothing.
constexpr float kExactVariance = 0.01F;
constexpr float kLeastFineVariance = 0.03F;
constexpr float kLeastCoarseVariance = 0.01F;
constexpr float kFaintActivity = 0.3F;
// The rest of a copy may differ this much more than its core does.
constexpr double kSlack = 1.3;
// Log odds are held within these, so that no pixel outvotes its neighbours, and lean this far
// against pixels that cannot tell.
constexpr float kLeastOdds = -2;
constexpr float kMostOdds = 1.5;
constexpr double kDoubt = 0.07;
// Votes are pooled twice, in pixels: closely, to place the outline, and widely, to bridge gaps.
constexpr double kCloseSigma = 1.5;
constexpr int kWideWindow = 15;
constexpr double kWideWeight = 0.8;
// The close vote is held to this on both sides, or the surer side would push the outline out.
constexpr float kSureVote = 0.6F;

cv::Mat1f Log(const cv::Mat1f& image) {
  cv::Mat1f logarithm;
  cv::log(image, logarithm);
  return logarithm;
}

cv::Mat1f Clamp(const cv::Mat1f& image, float low, float high) {
  return cv::min(cv::max(image, low), high);
}

cv::Mat1f LocalVariance(const cv::Mat1f& image, int size) {
  const cv::Mat1f centred = image - cv::mean(image)[0];
  return cv::max(LocalMean(Square(centred), size) - Square(LocalMean(centred, size)), 0);
}

// The variance of a copy's residual at every pixel. Resampling and compression leave more where the
// image is busy, so it is a power of the activity, through the core's calmer and its busier half.
cv::Mat1f CopyVariance(const cv::Mat1f& squared, const cv::Mat1f& log_activity,
                       const std::vector<cv::Point>& core, float floor) {
  const float middle = Quantile(ValuesAt(log_activity, core), 0.5);
  std::array<std::vector<cv::Point>, 2> halves;
  for (const cv::Point p : core) halves[log_activity(p) > middle ? 1 : 0].push_back(p);
  if (halves[1].empty()) halves[1] = halves[0];
  std::array<cv::Point2f, 2> anchors;
  for (int half = 0; half < 2; ++half) {
    // Of a Gaussian's squares, 68 % are below its variance.
    anchors[half] = {Quantile(ValuesAt(log_activity, halves[half]), 0.5),
                     std::log(Quantile(ValuesAt(squared, halves[half]), 0.68) + floor)};
  }
  const cv::Point2f rise = anchors[1] - anchors[0];
  const float power = std::clamp((rise.y + 0.15F) / (rise.x + 0.5F), 0.0F, 1.0F);
  const cv::Point2f centre = (anchors[0] + anchors[1]) / 2;
  cv::Mat1f variance;
  cv::exp(power * (log_activity - centre.x) + centre.y, variance);
  return cv::max(variance * kSlack, floor);
}

// The log of how much likelier a squared residual is from a copy than from unrelated content. That
// can differ by any amount, so its variance rises to meet the residual.
cv::Mat1f LogOdds(const cv::Mat1f& squared, const cv::Mat1f& of_copy,
                  const cv::Mat1f& of_unrelated) {
  const cv::Mat1f other = Most(Most(of_unrelated, of_copy), squared / 2);
  return 0.5 * (Log(other / of_copy) + squared / other - squared / of_copy);
}

}  // namespace

Agreement MeasureAgreement(const Overlay& overlay, const std::vector<cv::Point>& core) {
  const cv::Mat1f residual = overlay.a - overlay.b;
  const cv::Mat1f squared = Square(residual);
  const cv::Mat1f smooth_a = Blur(overlay.a, 1);
  const cv::Mat1f smooth_b = Blur(overlay.b, 1);
  const cv::Mat1f unrelated = LocalVariance(overlay.a, 7) + LocalVariance(overlay.b, 7);

  cv::Mat1f odds;
  const bool exact = Quantile(ValuesAt(squared, core), 0.9) < kExactVariance;
  if (exact) {
    odds = Clamp(LogOdds(squared, cv::Mat1f(squared.size(), kExactVariance), unrelated), -1.5, 1);
  } else {
    const cv::Mat1f activity = Least(LocalMean(Square(overlay.a - smooth_a), 5),
                                     LocalMean(Square(overlay.b - smooth_b), 5));
    const cv::Mat1f log_activity = Log(activity + kFaintActivity);
    const cv::Mat1f coarse = Square(smooth_a - smooth_b);
    const cv::Mat1f fine_odds =
        LogOdds(squared, CopyVariance(squared, log_activity, core, kLeastFineVariance), unrelated);
    const cv::Mat1f coarse_odds =
        LogOdds(coarse, CopyVariance(coarse, log_activity, core, kLeastCoarseVariance),
                LocalVariance(smooth_a, 13) + LocalVariance(smooth_b, 13));
    odds =
        (Clamp(fine_odds, kLeastOdds, kMostOdds) + Clamp(coarse_odds, kLeastOdds, kMostOdds)) / 2 -
        kDoubt;
  }
  odds.setTo(-1, ~overlay.valid);
  const cv::Mat1f near = Clamp(Blur(odds, kCloseSigma), -kSureVote, kSureVote);
  cv::Mat1f agreement = near + kWideWeight * LocalMean(near, kWideWindow) - 0.02;
  return {agreement.setTo(-1, ~overlay.valid), exact};
}

}  // namespace copymove
