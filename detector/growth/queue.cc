#include "detector/growth/queue.h"

#include <algorithm>

#include "detector/geometry/regions.h"

namespace copymove {
namespace {

// In pixels of its layer: a seed whose map is this close to a known one follows that one.
constexpr double kSameMapTolerance = 3;

// Whether `near` holds for a seed's centre and its match, taken the way round that `link` runs.
template <class Near>
bool Along(const Link& link, const Hypothesis& hypothesis, const Near& near) {
  const cv::Point2d match = Apply(hypothesis.link.warp, hypothesis.centre);
  const bool either = link.IsWithinOneScene();
  const bool same_way = link.reversed == hypothesis.link.reversed;
  return ((either || same_way) && near(hypothesis.centre, match)) ||
         ((either || !same_way) && near(match, hypothesis.centre));
}

// Whether growing one seed could well explain another. A seed's map is less sure further out.
bool MayExplain(const Hypothesis& one, const Hypothesis& other) {
  constexpr double kDrift = 0.08;
  return Along(one.link, other, [&](cv::Point2d from, cv::Point2d to) {
    return cv::norm(Apply(one.link.warp, from) - to) <
           kSameMapTolerance * (1 << other.layer) + kDrift * cv::norm(from - one.centre);
  });
}

}  // namespace

Queue ByPriority(std::span<const Hypothesis> hypotheses) {
  Queue queue;
  for (const Hypothesis& hypothesis : hypotheses) queue.push_back(&hypothesis);
  std::ranges::stable_sort(queue, std::greater(), &Hypothesis::priority);
  return queue;
}

Queue TakeDistinct(Queue& queue, std::size_t count) {
  Queue taken;
  std::erase_if(queue, [&](const Hypothesis* hypothesis) {
    const auto comes_first = [&](const Hypothesis* other) {
      return MayExplain(*other, *hypothesis);
    };
    if (taken.size() == count || std::ranges::any_of(taken, comes_first)) return false;
    taken.push_back(hypothesis);
    return true;
  });
  return taken;
}

bool Follows(const Link& link, const Hypothesis& hypothesis) {
  return Along(link, hypothesis, [&](cv::Point2d from, cv::Point2d to) {
    return cv::norm(Apply(link.warp, from) - to) < kSameMapTolerance * (1 << hypothesis.layer);
  });
}

bool Explains(const AlignedPair& pair, const Hypothesis& hypothesis) {
  const double zoom = std::max(1.0, std::sqrt(static_cast<double>(pair.b.area) / pair.a.area));
  return Along(pair.link, hypothesis, [&](cv::Point2d from, cv::Point2d to) {
    return Contains(pair.a, from) && cv::norm(Apply(pair.link.warp, from) - to) <
                                         kSameMapTolerance * zoom * (1 << hypothesis.layer);
  });
}

}  // namespace copymove
