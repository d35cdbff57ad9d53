#include "detector/edits/tone_curve.h"

#include <algorithm>

namespace copymove {
namespace {

// A knot stands for at least so many points, and then ends once it has a share of them or of their
// range.
constexpr std::size_t kLeastOfKnot = 8;
constexpr std::size_t kKnots = 24;

std::vector<cv::Point2f> MediansOf(const std::vector<cv::Point2f>& sorted) {
  std::vector<cv::Point2f> knots;
  const float span = (sorted.back().x - sorted[0].x) / kKnots;
  for (std::size_t first = 0, end = 0; first < sorted.size(); first = end) {
    std::vector<float> levels;
    for (; end < sorted.size() &&
           (end - first < kLeastOfKnot || sorted.size() - end < kLeastOfKnot ||
            (end - first < sorted.size() / kKnots && sorted[end].x - sorted[first].x < span));
         ++end)
      levels.push_back(sorted[end].y);
    const cv::Point2f knot(sorted[(first + end) / 2].x, Quantile(levels, 0.5));
    if (knots.empty() || knot.x > knots.back().x + 0.01F) knots.push_back(knot);
  }
  return knots;
}

// The most of them that never turn back by more than noise does.
std::vector<cv::Point2f> OneWay(const std::vector<cv::Point2f>& knots, float sign) {
  constexpr float kNoise = 0.5F;
  std::vector<std::vector<cv::Point2f>> chains;
  for (const cv::Point2f knot : knots) {
    std::vector<cv::Point2f> best;
    for (const std::vector<cv::Point2f>& chain : chains) {
      if (chain.size() >= best.size() && sign * (knot.y - chain.back().y) >= -kNoise) best = chain;
    }
    best.push_back(knot);
    chains.push_back(std::move(best));
  }
  return std::ranges::max(chains, {}, &std::vector<cv::Point2f>::size);
}

}  // namespace

ToneCurve::ToneCurve(const cv::Mat1f& from, const cv::Mat1f& to, const Points& points) {
  std::vector<cv::Point2f> pairs;
  for (const cv::Point point : points) pairs.emplace_back(from(point), to(point));
  if (pairs.empty()) pairs.emplace_back();
  SortBy(pairs, [](cv::Point2f pair) { return pair.x; });
  const std::vector<cv::Point2f> knots = MediansOf(pairs);
  knots_ =
      std::ranges::max({OneWay(knots, 1), OneWay(knots, -1)}, {}, &std::vector<cv::Point2f>::size);
  // Beyond the points it goes on as it does over its last few knots.
  const std::size_t few = std::min<std::size_t>(3, knots_.size() - 1);
  const auto onward = [](cv::Point2f end, cv::Point2f inner, float by) {
    return end + by * cv::Point2f(1, end == inner ? 0 : (end.y - inner.y) / (end.x - inner.x));
  };
  const cv::Point2f last = onward(knots_.back(), knots_[knots_.size() - 1 - few], 1000);
  knots_.insert(knots_.begin(), onward(knots_[0], knots_[few], -1000));
  knots_.push_back(last);
}

cv::Mat1f ToneCurve::Of(const cv::Mat1f& plane) const {
  // Neighbours mostly lie between the same two knots.
  const cv::Point2f* right = &knots_[1];
  cv::Mat1f toned(plane.size());
  for (int y = 0; y < plane.rows; ++y) {
    std::transform(plane[y], plane[y] + plane.cols, toned[y], [&](float value) {
      while (right != &knots_[1] && value < right[-1].x) --right;
      while (right != &knots_.back() && value >= right->x) ++right;
      const cv::Point2f left = right[-1];
      const float part = (value - left.x) / (right->x - left.x);
      return std::min(std::max(left.y + part * (right->y - left.y), 0.0F), 255.0F);
    });
  }
  return toned;
}

}  // namespace copymove
