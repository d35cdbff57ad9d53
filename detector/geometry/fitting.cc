#include "detector/geometry/fitting.h"

#include <algorithm>
#include <vector>

namespace copymove {
namespace {

constexpr int kTrimmingRounds = 4;
// Offsets are whole pixels, so a pair this close to the map, squared, is never wrong.
constexpr double kSquaredTolerance = 2;

std::optional<Warp> LeastSquares(std::span<const Correspondence> pairs,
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
  const cv::Matx23d moments(to_x[0], to_x[1], to_x[2], to_y[0], to_y[1], to_y[2]);
  if (cv::determinant(normal) < 0.5) return std::nullopt;
  return Warp(moments * normal.inv()) * Shift(-origin);
}

}  // namespace

std::optional<Warp> FitAffine(std::span<const Correspondence> pairs) {
  if (pairs.empty()) return std::nullopt;
  std::vector<double> errors(pairs.size(), 0);
  std::optional<Warp> map = LeastSquares(pairs, errors, 0);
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
