#include "detector/verification/queue.h"

#include <algorithm>

#include "detector/regions.h"
#include "detector/verification/growth.h"

namespace copymove {
namespace {

// In pixels: a seed whose map is this close to a known one follows that one.
constexpr double kSameMapTolerance = 3;

// Whether `near` holds for a seed's centre and its match, taken either way round.
template <class Near>
bool EitherWay(const Hypothesis& hypothesis, const Near& near) {
  const cv::Point2d match = Apply(hypothesis.map, hypothesis.centre);
  return near(hypothesis.centre, match) || near(match, hypothesis.centre);
}

// Whether the seed lies in the pair and follows its map.
bool Explains(const Pair& pair, const Hypothesis& hypothesis) {
  return EitherWay(hypothesis, [&](cv::Point2d from, cv::Point2d to) {
    return Contains(pair.a, from) && cv::norm(Apply(pair.map, from) - to) < kSameMapTolerance;
  });
}

// Whether growing one seed could well explain another. A seed's map is less sure further out.
bool MayExplain(const Hypothesis& one, const Hypothesis& other) {
  constexpr double kDrift = 0.05;
  return EitherWay(other, [&](cv::Point2d from, cv::Point2d to) {
    const double apart = cv::norm(from - one.centre);
    return apart < 2 * kGrowthReach &&
           cv::norm(Apply(one.map, from) - to) < kSameMapTolerance + kDrift * apart;
  });
}

}  // namespace

Queue ByPromise(const std::vector<Hypothesis>& hypotheses, double min_distance) {
  Queue queue;
  for (const Hypothesis& hypothesis : hypotheses) {
    if (Displacement(hypothesis.map, hypothesis.centre) >= min_distance)
      queue.push_back(&hypothesis);
  }
  std::ranges::stable_sort(queue, std::greater(), &Hypothesis::promise);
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

void DropExplained(Queue& queue, const Pair& pair) {
  std::erase_if(queue, [&](const Hypothesis* hypothesis) { return Explains(pair, *hypothesis); });
}

}  // namespace copymove
