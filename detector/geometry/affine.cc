#include "detector/geometry/affine.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>
#include <vector>

namespace copymove {
namespace {

constexpr int kTrimmingRounds = 4;
// Offsets are whole pixels, so a pair this close to the map, squared, is never wrong.
constexpr double kSquaredTolerance = 2;

std::optional<Affine> LeastSquares(std::span<const Correspondence> pairs,
                                   std::span<const double> errors, double limit) {
  const cv::Point2d origin = pairs.front().from;
  cv::Vec3d squares;  // Of x times x, x times y, and y times y.
  cv::Vec3d sums;
  cv::Vec3d to_x;
  cv::Vec3d to_y;
  for (std::size_t i = 0; i < pairs.size(); ++i) {
    const double counts = errors[i] <= limit ? 1 : 0;
    const cv::Point2d at = (pairs[i].from - origin) * counts;
    const cv::Vec3d from(at.x, at.y, counts);
    squares += cv::Vec3d(at.x * at.x, at.x * at.y, at.y * at.y);
    sums += from;
    to_x += from * pairs[i].to.x;
    to_y += from * pairs[i].to.y;
  }
  const cv::Matx33d normal(squares[0], squares[1], sums[0], squares[1], squares[2], sums[1],
                           sums[0], sums[1], sums[2]);
  const Affine moments(to_x[0], to_x[1], to_x[2], to_y[0], to_y[1], to_y[2]);
  if (cv::determinant(normal) < 0.5) return std::nullopt;
  return Compose(moments * normal.inv(), Translation(-origin));
}

}  // namespace

Affine Compose(const Affine& second, const Affine& first) {
  return second * cv::Matx33d(first(0, 0), first(0, 1), first(0, 2), first(1, 0), first(1, 1),
                              first(1, 2), 0, 0, 1);
}

Affine Invert(const Affine& map) {
  const cv::Matx22d inverse = map.get_minor<2, 2>(0, 0).inv();
  const cv::Matx21d shift = -(inverse * map.col(2));
  return {inverse(0, 0), inverse(0, 1), shift(0), inverse(1, 0), inverse(1, 1), shift(1)};
}

Pose PoseOf(const Affine& map) {
  const double determinant = map(0, 0) * map(1, 1) - map(0, 1) * map(1, 0);
  const double flip = determinant < 0 ? -1 : 1;
  const cv::Point2d turning(flip * map(0, 0) + map(1, 1), map(0, 1) - flip * map(1, 0));
  const double shear = std::hypot(flip * map(0, 0) - map(1, 1), map(0, 1) + flip * map(1, 0));
  const double degrees = std::atan2(turning.y, turning.x) * 180 / std::numbers::pi;
  return {.rotation_degrees = degrees < -179.995 ? 180 : degrees,
          .scale = std::sqrt(std::abs(determinant)),
          .mirrored = determinant < 0,
          .stretch = (cv::norm(turning) + shear) / std::max(cv::norm(turning) - shear, 1e-9)};
}

double Disagreement(const Affine& one, const Affine& other, const cv::Rect& box) {
  double furthest = 0;
  for (const double x : {box.x, box.x + box.width - 1}) {
    for (const double y : {box.y, box.y + box.height - 1}) {
      furthest = std::max(furthest, cv::norm(Apply(one - other, {x, y})));
    }
  }
  return furthest;
}

std::optional<Affine> FitAffine(std::span<const Correspondence> pairs) {
  if (pairs.empty()) return std::nullopt;
  std::vector<double> errors(pairs.size(), 0);
  std::optional<Affine> map = LeastSquares(pairs, errors, 0);
  for (int round = 0; map && round < kTrimmingRounds; ++round) {
    std::ranges::transform(pairs, errors.begin(), [&](const Correspondence& pair) {
      const cv::Point2d error = Apply(*map, pair.from) - pair.to;
      return error.dot(error);
    });
    if (std::ranges::max(errors) <= kSquaredTolerance) break;
    std::vector<double> sorted = errors;
    const auto median = sorted.begin() + std::ssize(sorted) / 2;
    std::ranges::nth_element(sorted, median);
    const auto better = LeastSquares(pairs, errors, std::max(kSquaredTolerance, 1.5 * *median));
    if (!better) break;
    map = better;
  }
  return map;
}

}  // namespace copymove
