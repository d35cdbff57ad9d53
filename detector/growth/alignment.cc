#include "detector/growth/alignment.h"

#include <Eigen/Cholesky>
#include <cmath>
#include <vector>

#include "detector/image/filters.h"

namespace copymove {
namespace {

constexpr std::size_t kMinPoints = 24;
// In pixels: a step that moves the points less than this ends the search.
constexpr double kSettled = 0.02;
// The correlation that the start must have, and that each step must add, up to the last figure.
constexpr double kHopefulStart = 0.05;
constexpr double kHopefulGain = 0.15;
constexpr double kHopefulEnd = 0.45;
// Holds back the steps in directions that the texture hardly fixes.
constexpr double kDamping = 0.01;

struct Sample {
  cv::Point2f at;  // From the points' centre.
  cv::Point2f gradient;
  float value;
  float match = 0;
  float weight = 1;  // 0 while its match is outside the target.
};

class Aligner {
 public:
  Aligner(const cv::Mat1f& source, std::span<const cv::Point> points) {
    const cv::Rect inner(1, 1, source.cols - 2, source.rows - 2);
    for (const cv::Point p : points) centre_ += cv::Point2d(p);
    centre_ /= std::max(1.0, static_cast<double>(points.size()));
    samples_.reserve(points.size());
    double spread = 0;
    cv::Vec3f tensor;
    for (const cv::Point p : points) {
      if (!inner.contains(p)) continue;
      const cv::Point2f g = cv::Point2f(source(p.y, p.x + 1) - source(p.y, p.x - 1),
                                        source(p.y + 1, p.x) - source(p.y - 1, p.x)) / 2;
      samples_.push_back({cv::Point2d(p) - centre_, g, source(p)});
      spread += samples_.back().at.dot(samples_.back().at);
      tensor += cv::Vec3f(g.x * g.x, g.x * g.y, g.y * g.y);
    }
    const auto count = static_cast<double>(samples_.size() + 1);
    radius_ = std::sqrt(spread / count + 1);
    const double least = tensor[0] + tensor[2] - std::hypot<double>(tensor[0] - tensor[2], 2 * tensor[1]);
    weakest_gradient_ = std::max(0.0, least) / 2 / count;
  }

  // Reads the target under `warp`, and says how well it fits.
  Alignment Measure(const cv::Mat1f& target, const Warp& warp) {
    const cv::Matx33f m = warp * Shift(centre_);
    cv::Vec3f products;  // Of value and value, value and match, match and match.
    std::size_t count = 0;
    for (Sample& s : samples_) {
      const cv::Point2f to = cv::Point2f(m(0, 0) * s.at.x + m(0, 1) * s.at.y + m(0, 2),
                                         m(1, 0) * s.at.x + m(1, 1) * s.at.y + m(1, 2)) *
                             (1 / (m(2, 0) * s.at.x + m(2, 1) * s.at.y + m(2, 2)));
      s.weight = CanInterpolate(target, to) ? 1 : 0;
      if (s.weight == 0) continue;
      s.match = Interpolate(target, to);
      products += cv::Vec3f(s.value * s.value, s.value * s.match, s.match * s.match);
      ++count;
    }
    // Blank, to within the rounding of floats.
    const float blank = 1e-5F * static_cast<float>(count);
    if (count < kMinPoints || std::min(products[0], products[2]) < blank) return {warp};
    gain_ = std::sqrt(products[0] / products[2]);
    const double correlation = products[1] * gain_ / products[0];
    variance_ = static_cast<float>(2 * std::max(0.0, 1 - correlation) * products[0] /
                                   static_cast<double>(count));
    return {warp, correlation, variance_ / (weakest_gradient_ + 1e-9)};
  }

  // The small warp of the source that best explains what the last measurement left.
  [[nodiscard]] Warp Step(Freedom freedom) const {
    using Vector = Eigen::Matrix<float, 8, 1>;
    Eigen::Matrix<float, 8, 8> normal = Eigen::Matrix<float, 8, 8>::Zero();
    Vector pull = Vector::Zero();
    const float per_radius = 1 / static_cast<float>(radius_);
    const float tolerance = 1 / (4 * variance_ + 1e-6F);
    const float bend = freedom == Freedom::kProjective ? -1 : 0;
    for (const Sample& s : samples_) {
      const float error = gain_ * s.match - s.value;
      const cv::Point2f at = s.at * per_radius;
      const cv::Point2f g = s.gradient;
      const float outward = bend * g.dot(at);
      const Vector change(g.x * at.x, g.x * at.y, g.x, g.y * at.x, g.y * at.y, g.y, outward * at.x, outward * at.y);
      const Vector weighted = change * (s.weight / (1 + error * error * tolerance));
      normal.noalias() += weighted * change.transpose();
      pull += weighted * error;
    }
    normal.diagonal().array() += static_cast<float>(kDamping * normal.trace() / 6 + 1e-9);
    const Vector p = normal.llt().solve(pull);
    const double r = radius_;
    const Warp step(1 + p[0] / r, p[1] / r, p[2], p[3] / r, 1 + p[4] / r, p[5], p[6] / (r * r), p[7] / (r * r), 1);
    return Shift(centre_) * step * Shift(-centre_);
  }

  [[nodiscard]] cv::Rect Extent() const {
    return cv::Rect2d(centre_.x - radius_, centre_.y - radius_, 2 * radius_, 2 * radius_);
  }

 private:
  std::vector<Sample> samples_;
  cv::Point2d centre_;
  double radius_;
  double weakest_gradient_;  // The mean squared gradient in the direction where it is least.
  float gain_ = 1;
  float variance_ = 0;
};

}  // namespace

Alignment Align(const cv::Mat1f& source, const cv::Mat1f& target, std::span<const cv::Point> points,
                const Warp& warp, int iterations, Freedom freedom) {
  Aligner aligner(source, points);
  Alignment current = aligner.Measure(target, warp);
  Alignment best = current;
  for (int i = 0; i < iterations; ++i) {
    if (current.correlation < std::min(kHopefulStart + i * kHopefulGain, kHopefulEnd)) break;
    const Warp step = aligner.Step(freedom);
    current = aligner.Measure(target, current.warp * step.inv());
    if (current.correlation > best.correlation) best = current;
    if (Disagreement(step, Warp::eye(), aligner.Extent()) < kSettled) break;
  }
  return best;
}

}  // namespace copymove
