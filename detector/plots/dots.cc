#include "detector/plots/dots.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <opencv2/imgproc.hpp>

#include "detector/geometry/fitting.h"
#include "detector/geometry/regions.h"

namespace copymove {

namespace {

// In pixels: how far a dot may lie from its place, and the shortest step that starts a pair.
constexpr double kTolerance = 1.5;
constexpr float kShortestStep = 7;
// In radians: steps of one direction.
constexpr float kSameWay = 0.07F;
constexpr double kMostScale = 2.2;
// A pair starts with so many of a dot's neighbours in place, and grows while this share is.
constexpr int kSeedDots = 5;
constexpr double kGrowing = 0.3;
// A dot belongs to a pair if so many of its neighbours are shared too.
constexpr int kCompany = 2;
constexpr int kLeastShared = 16;
// In pixels: by how much the map is put off, to measure chance.
constexpr double kOff = 5;

// By least squares, with a scale and a shift along each axis.
Warp FitAxes(const std::vector<Correspondence>& pairs) {
  cv::Vec2d from;
  cv::Vec2d to;
  for (const Correspondence& pair : pairs) {
    from += cv::Vec2d(pair.from) / static_cast<double>(pairs.size());
    to += cv::Vec2d(pair.to) / static_cast<double>(pairs.size());
  }
  cv::Vec2d along;
  cv::Vec2d spread(1e-9, 1e-9);
  for (const Correspondence& pair : pairs) {
    const cv::Vec2d step = cv::Vec2d(pair.from) - from;
    along += step.mul(cv::Vec2d(pair.to) - to);
    spread += step.mul(step);
  }
  const double x = along[0] / spread[0];
  const double y = along[1] / spread[1];
  return {x, 0, to[0] - x * from[0], 0, y, to[1] - y * from[1]};
}

// The map, refitted over ever larger circles. Empty if it soon stops fitting.
std::optional<Warp> Grow(const DescribedDots& a, const DotChart& b, std::size_t seed, Warp map) {
  const cv::Point2f centre = a.dots[seed];
  double radius = cv::norm(a.dots[a.neighbours[seed].back()] - centre) + 1;
  for (std::size_t before = 0;; radius *= 1.6) {
    std::vector<Correspondence> shared;
    double within = 0;
    for (const cv::Point2f& dot : a.dots) {
      if ((dot - centre).dot(dot - centre) > radius * radius) continue;
      ++within;
      if (const cv::Point2f* other = b.At(Apply(map, dot))) shared.push_back({dot, *other});
    }
    if (shared.size() <= before || static_cast<double>(shared.size()) < kGrowing * within)
      return before >= kLeastShared / 2 + 2 ? std::optional(map) : std::nullopt;
    before = shared.size();
    map = FitAxes(shared);
  }
}

// As in DotPair. A lattice or a dotted line fits itself a step further on, and events do not.
double RivalOf(const DescribedDots& a, const DotChart& b, std::span<const int> members,
               const Warp& map) {
  constexpr std::size_t kDotsTried = 6;
  std::ptrdiff_t most = 0;
  for (std::size_t i = 0; i < members.size(); i += members.size() / kDotsTried + 1) {
    for (const int near : a.neighbours[members[i]]) {
      const cv::Point2f step = a.dots[near] - a.dots[members[i]];
      const auto fits = [&](int dot) { return b.At(Apply(map, a.dots[dot] + step)) != nullptr; };
      // The dot that gave the step fits by nature.
      most = std::max(most, std::ranges::count_if(members, fits) - 1);
    }
  }
  return static_cast<double>(most) / static_cast<double>(members.size());
}

// The shared dots that hang together with the seed.
DotPair Outline(const DescribedDots& a, const DotChart& b, std::size_t seed, const Warp& map) {
  const auto is_shared = [&](int i) { return b.At(Apply(map, a.dots[i])) != nullptr; };
  std::vector<bool> seen(a.dots.size());
  std::vector<int> queue = {static_cast<int>(seed)};
  std::vector<int> members;
  std::vector<cv::Point2f> places;
  for (std::size_t next = 0; next < queue.size(); ++next) {
    const Neighbours& near = a.neighbours[queue[next]];
    if (std::ranges::count_if(near, is_shared) < kCompany) continue;
    if (is_shared(queue[next])) places.push_back(a.dots[members.emplace_back(queue[next])]);
    for (const int other : near) {
      if (!seen[other]) queue.push_back(other);
      seen[other] = true;
    }
  }
  if (members.empty()) return {};
  DotPair pair{map, Inflate(cv::boundingRect(places), 2)};
  double by_chance = 1;
  for (const cv::Point2f& dot : a.dots) {
    if (!pair.box.contains(dot)) continue;
    const cv::Point2d place = Apply(map, dot);
    ++pair.dots;
    pair.shared += static_cast<int>(b.At(place) != nullptr);
    for (const cv::Point2d off : {cv::Point2d(1, 0), {0, 1}, {-1, 0}, {0, -1}})
      by_chance += b.At(place + kOff * off) != nullptr ? 0.25 : 0;
  }
  pair.chance = by_chance / (pair.dots + 1);
  pair.rival = RivalOf(a, b, members, map);
  return pair;
}

}  // namespace

std::vector<Neighbours> NeighboursOf(std::span<const cv::Point2f> dots) {
  if (dots.size() <= kNeighbours) return {};
  std::vector<int> order(dots.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](int i) { return dots[i].x; });
  std::vector<Neighbours> all(dots.size());
  for (std::ptrdiff_t at = 0; at < std::ssize(order); ++at) {
    std::array<std::pair<float, int>, kNeighbours> nearest;
    nearest.fill({HUGE_VALF, 0});
    for (const std::ptrdiff_t way : {-1, 1}) {
      for (std::ptrdiff_t other = at + way; other >= 0 && other < std::ssize(order); other += way) {
        const cv::Point2f step = dots[order[other]] - dots[order[at]];
        if (step.x * step.x > nearest.back().first) break;
        if (step.dot(step) >= nearest.back().first) continue;
        nearest.back() = {step.dot(step), order[other]};
        std::ranges::sort(nearest);
      }
    }
    for (std::size_t i = 0; i < kNeighbours; ++i) all[order[at]][i] = nearest[i].second;
  }
  return all;
}

DotChart::DotChart(const DescribedDots& described) : of_(&described) {
  if (described.neighbours.empty()) return;
  const std::vector<cv::Point2f> dots(described.dots.begin(), described.dots.end());
  numbers_ = cv::Mat1s(cv::Size(cv::boundingRect(dots).br()) + cv::Size(3, 3), -1);
  for (std::size_t i = 0; i < dots.size(); ++i) {
    const cv::Rect around = Inflate({cv::Point(dots[i]), cv::Size(1, 1)}, 1);
    numbers_(around & cv::Rect({}, numbers_.size())) = static_cast<short>(i);
    for (const int near : std::span(described.neighbours[i]).subspan(1, 3)) {
      const cv::Point2f step = dots[near] - dots[i];
      steps_.push_back({std::atan2(step.y, step.x), std::hypot(step.x, step.y), dots[i]});
    }
  }
  std::ranges::stable_sort(steps_, {}, &Step::angle);
}

const cv::Point2f* DotChart::At(cv::Point2d place) const {
  if (!cv::Rect2d(0, 0, numbers_.cols - 1, numbers_.rows - 1).contains(place)) return nullptr;
  const int number = numbers_(cv::Point(place));
  if (number < 0 || cv::norm(cv::Point2d(of_->dots[number]) - place) > kTolerance) return nullptr;
  return &of_->dots[number];
}

std::span<const DotChart::Step> DotChart::StepsAlong(float angle) const {
  return {std::ranges::lower_bound(steps_, angle - kSameWay, {}, &Step::angle),
          std::ranges::upper_bound(steps_, angle + kSameWay, {}, &Step::angle)};
}

std::vector<DotPair> MatchDots(const DescribedDots& a, const DotChart& b) {
  std::vector<DotPair> pairs;
  for (std::size_t i = 0; i < a.neighbours.size(); ++i) {
    const cv::Point2f dot = a.dots[i];
    const cv::Point2f way = a.dots[a.neighbours[i][2]] - dot;
    const float length = std::hypot(way.x, way.y);
    if (length < kShortestStep) continue;
    for (const DotChart::Step& step : b.StepsAlong(std::atan2(way.y, way.x))) {
      const double scale = step.length / length;
      if (scale > kMostScale || scale < 1 / kMostScale) continue;
      const Warp start(scale, 0, step.from.x - scale * dot.x, 0, scale,
                       step.from.y - scale * dot.y);
      const auto is_shared = [&](int near) { return b.At(Apply(start, a.dots[near])) != nullptr; };
      const auto is_known = [&](const DotPair& pair) {
        return pair.box.contains(dot) &&
               cv::norm(Apply(pair.map, dot) - cv::Point2d(step.from)) < kOff;
      };
      if (std::ranges::count_if(a.neighbours[i], is_shared) < kSeedDots ||
          (b.Shows(a) && cv::norm(step.from - dot) < kOff) || std::ranges::any_of(pairs, is_known))
        continue;
      const std::optional<Warp> map = Grow(a, b, i, start);
      const DotPair pair = map ? Outline(a, b, i, *map) : DotPair();
      if (pair.shared >= kLeastShared && pair.shared > kGrowing * pair.dots) pairs.push_back(pair);
    }
  }
  return pairs;
}

}  // namespace copymove
