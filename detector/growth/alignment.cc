#include "detector/growth/alignment.h"

#include <cmath>

#include "detector/growth/alignment_kernel.h"
#include "detector/image/filters.h"

namespace copymove {
namespace {

constexpr float kMinPoints = 24;
// In pixels: a step that moves the points less than this ends the search.
constexpr double kSettled = 0.02;
// The correlation that the start must have, and that each step must add, up to the last figure.
constexpr double kHopefulStart = 0.05;
constexpr double kHopefulGain = 0.15;
constexpr double kHopefulEnd = 0.45;
// Holds back the steps in directions that the texture hardly fixes.
constexpr double kDamping = 0.01;

class Aligner {
 public:
  Aligner(const cv::Mat1f& source, std::span<const cv::Point> points, float sign)
      : samples_(points.size()) {
    const cv::Rect inner(1, 1, source.cols - 2, source.rows - 2);
    cv::Point2l sum;
    for (const cv::Point p : points) sum += cv::Point2l(p.x, p.y);
    centre_ = cv::Point2d(sum) / std::max(1.0, static_cast<double>(points.size()));
    const cv::Point2f centre = centre_;
    const auto stride = static_cast<std::ptrdiff_t>(source.step1());
    float spread = 0;
    cv::Vec3f tensor;
    std::size_t kept = 0;
    for (const cv::Point p : points) {
      if (!inner.contains(p)) continue;
      const float* value = &source(p);
      const cv::Point2f g =
          cv::Point2f(value[1] - value[-1], value[stride] - value[-stride]) * (sign / 2);
      const cv::Point2f at = cv::Point2f(p) - centre;
      samples_[SampleTable::kX][kept] = at.x;
      samples_[SampleTable::kY][kept] = at.y;
      samples_[SampleTable::kGradientX][kept] = g.x;
      samples_[SampleTable::kGradientY][kept] = g.y;
      samples_[SampleTable::kValue][kept] = sign * *value;
      samples_[SampleTable::kIsSample][kept++] = 1;
      spread += at.dot(at);
      tensor += cv::Vec3f(g.x * g.x, g.x * g.y, g.y * g.y);
    }
    const auto count = static_cast<double>(kept + 1);
    radius_ = std::sqrt(spread / count + 1);
    const double least =
        tensor[0] + tensor[2] - std::hypot<double>(tensor[0] - tensor[2], 2 * tensor[1]);
    weakest_gradient_ = std::max(0.0, least) / 2 / count;
  }

  // Reads the target under `warp`, and says how well it fits.
  Alignment Measure(const PlaneWindow& target, const Warp& warp) {
    const cv::Matx33f m = warp * Shift(centre_);
    const MatchSums sums = ReadMatches(samples_, target, m.val);
    // Blank, to within the rounding of floats.
    const float blank = 1e-5F * sums.count;
    if (sums.count < kMinPoints || std::min(sums.value_value, sums.match_match) < blank)
      return {warp};
    gain_ = std::sqrt(sums.value_value / sums.match_match);
    const double correlation = sums.value_match * gain_ / sums.value_value;
    variance_ =
        static_cast<float>(2 * std::max(0.0, 1 - correlation) * sums.value_value / sums.count);
    return {warp, correlation, variance_ / (weakest_gradient_ + 1e-9)};
  }

  // The small warp of the source that best explains what the last measurement left.
  Warp Step(Freedom freedom) {
    const int parameters = freedom == Freedom::kProjective ? 8 : 6;
    const Equations equations = SumEquations(
        samples_,
        {parameters, gain_, 1 / static_cast<float>(radius_), 1 / (4 * variance_ + 1e-6F)});
    cv::Matx<float, 8, 9> rows(equations[0].data());
    const auto damping = static_cast<float>(kDamping * cv::trace(rows) / 6 + 1e-9);
    for (int i = 0; i < parameters; ++i) rows(i, i) += damping;
    constexpr std::size_t kRow = sizeof(equations[0]);
    if (!cv::Cholesky(rows.val, kRow, parameters, &rows(0, 8), kRow, 1)) return {};
    const cv::Vec<float, 8> p(rows.col(8).val);
    const double r = radius_;
    const cv::Matx33d step(1 + p[0] / r, p[1] / r, p[2], p[3] / r, 1 + p[4] / r, p[5],
                           p[6] / (r * r), p[7] / (r * r), 1);
    return Shift(centre_) * step * Shift(-centre_);
  }

  [[nodiscard]] cv::Rect Extent() const {
    return cv::Rect2d(centre_.x - radius_, centre_.y - radius_, 2 * radius_, 2 * radius_);
  }

 private:
  SampleTable samples_;
  cv::Point2d centre_;
  double radius_;
  double weakest_gradient_;  // The mean squared gradient in the direction where it is least.
  float gain_ = 1;
  float variance_ = 0;
};

}  // namespace

Alignment Align(const cv::Mat1f& source, const cv::Mat1f& target, std::span<const cv::Point> points,
                const Warp& warp, int iterations, Freedom freedom, bool inverted) {
  Aligner aligner(source, points, inverted ? -1 : 1);
  const PlaneWindow window = WindowOf(target);
  Alignment current = aligner.Measure(window, warp);
  Alignment best = current;
  for (int i = 0; i < iterations; ++i) {
    if (current.correlation < std::min(kHopefulStart + i * kHopefulGain, kHopefulEnd)) break;
    const Warp step = aligner.Step(freedom);
    current = aligner.Measure(window, current.warp * step.inv());
    if (current.correlation > best.correlation) best = current;
    if (Disagreement(step, Warp(), aligner.Extent()) < kSettled) break;
  }
  return best;
}

}  // namespace copymove
