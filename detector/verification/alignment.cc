#include "detector/verification/alignment.h"

#include <cmath>
#include <vector>

namespace copymove {
namespace {

constexpr std::size_t kMinPoints = 24;
// In pixels: a step that moves the points less than this ends the search.
constexpr double kSettled = 0.01;
// The correlation that the start must have, and that each step must add, up to the last figure.
constexpr double kHopefulStart = 0.05;
constexpr double kHopefulGain = 0.15;
constexpr double kHopefulEnd = 0.5;
// Holds back the steps in directions that the texture hardly fixes.
constexpr double kDamping = 0.01;

using Vec6 = cv::Vec<double, 6>;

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
    for (const cv::Point p : points) centre_ += cv::Point2d(p) / static_cast<double>(points.size());
    samples_.reserve(points.size());
    double spread = 0;
    for (const cv::Point p : points) {
      if (!inner.contains(p)) continue;
      const cv::Point2f gradient(source(p.y, p.x + 1) - source(p.y, p.x - 1),
                                 source(p.y + 1, p.x) - source(p.y - 1, p.x));
      samples_.push_back({cv::Point2d(p) - centre_, gradient / 2, source(p)});
      spread += samples_.back().at.dot(samples_.back().at);
    }
    radius_ = std::sqrt(spread / static_cast<double>(points.size() + 1) + 1);
  }

  // Reads the target under `map`, and says how well it fits.
  Alignment Measure(const cv::Mat1f& target, const Affine& map) {
    const cv::Matx23f local = Compose(map, Translation(centre_));
    const auto right = static_cast<float>(target.cols - 1);
    const auto bottom = static_cast<float>(target.rows - 1);
    const std::size_t stride = target.step1();
    cv::Vec3f products;  // Of value and value, value and match, match and match.
    std::size_t count = 0;
    for (Sample& s : samples_) {
      const cv::Vec2f to = local * cv::Vec3f(s.at.x, s.at.y, 1);
      s.weight = to[0] >= 0 && to[1] >= 0 && to[0] < right && to[1] < bottom ? 1 : 0;
      if (s.weight == 0) continue;
      const cv::Point corner(static_cast<int>(to[0]), static_cast<int>(to[1]));
      const cv::Point2f part = cv::Point2f(to) - cv::Point2f(corner);
      const float* pixel = &target(corner);
      const float above = pixel[0] + part.x * (pixel[1] - pixel[0]);
      const float below = pixel[stride] + part.x * (pixel[stride + 1] - pixel[stride]);
      s.match = above + part.y * (below - above);
      products += cv::Vec3f(s.value * s.value, s.value * s.match, s.match * s.match);
      ++count;
    }
    // Blank, to within the rounding of floats.
    const float blank = 1e-5F * static_cast<float>(count);
    if (count < kMinPoints || std::min(products[0], products[2]) < blank) return {map};
    gain_ = std::sqrt(products[0] / products[2]);
    const double correlation = products[1] * gain_ / products[0];
    variance_ = static_cast<float>(2 * std::max(0.0, 1 - correlation) * products[0] /
                                   static_cast<double>(count));
    return {map, correlation, variance_ / (WeakestGradient() + 1e-9)};
  }

  // The small map of the source that best explains what the last measurement left.
  [[nodiscard]] Affine Step() const {
    cv::Matx66f normal;
    cv::Vec6f pull;
    const float per_radius = 1 / static_cast<float>(radius_);
    const float tolerance = 1 / (4 * variance_ + 1e-6F);
    for (const Sample& s : samples_) {
      const float error = gain_ * s.match - s.value;
      const float weight = s.weight / (1 + error * error * tolerance);
      const cv::Point2f at = s.at * per_radius;
      const cv::Vec6f change(s.gradient.x * at.x, s.gradient.x * at.y, s.gradient.x,
                             s.gradient.y * at.x, s.gradient.y * at.y, s.gradient.y);
      const cv::Vec6f weighted = change * weight;
      normal += weighted * change.t();
      pull += weighted * error;
    }
    cv::Matx66d damped = normal;
    damped += cv::Matx66d::eye() * (kDamping * cv::trace(normal) / 6 + 1e-9);
    const Vec6 p = damped.solve(Vec6(pull), cv::DECOMP_CHOLESKY);
    const Affine step(1 + p[0] / radius_, p[1] / radius_, p[2], p[3] / radius_, 1 + p[4] / radius_,
                      p[5]);
    return Compose(Translation(centre_), Compose(step, Translation(-centre_)));
  }

  [[nodiscard]] cv::Rect Extent() const {
    return cv::Rect2d(centre_.x - radius_, centre_.y - radius_, 2 * radius_, 2 * radius_);
  }

 private:
  // The mean squared gradient in the direction where it is least.
  [[nodiscard]] double WeakestGradient() const {
    cv::Vec3f tensor;
    for (const Sample& s : samples_) {
      tensor += cv::Vec3f(s.gradient.x * s.gradient.x, s.gradient.x * s.gradient.y,
                          s.gradient.y * s.gradient.y);
    }
    const double least =
        tensor[0] + tensor[2] - std::hypot<double>(tensor[0] - tensor[2], 2 * tensor[1]);
    return std::max(0.0, least) / 2 / static_cast<double>(samples_.size());
  }

  std::vector<Sample> samples_;
  cv::Point2d centre_;
  double radius_;
  float gain_ = 1;
  float variance_ = 0;
};

}  // namespace

Alignment Align(const cv::Mat1f& source, const cv::Mat1f& target, std::span<const cv::Point> points,
                const Affine& map, int iterations) {
  Aligner aligner(source, points);
  Alignment current = aligner.Measure(target, map);
  Alignment best = current;
  for (int i = 0; i < iterations; ++i) {
    if (current.correlation < std::min(kHopefulStart + i * kHopefulGain, kHopefulEnd)) break;
    const Affine step = aligner.Step();
    current = aligner.Measure(target, Compose(current.map, Invert(step)));
    if (current.correlation > best.correlation) best = current;
    if (Disagreement(step, Affine::eye(), aligner.Extent()) < kSettled) break;
  }
  return best;
}

}  // namespace copymove
