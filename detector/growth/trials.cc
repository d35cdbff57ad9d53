#include "detector/growth/trials.h"

#include <tbb/parallel_for_each.h>

#include <algorithm>

#include "detector/geometry/regions.h"
#include "detector/growth/queue.h"
#include "detector/policy/thresholds.h"

namespace copymove {
namespace {

// Hypotheses are grown in waves of a fixed size, so that the results do not depend on the number of
// threads.
constexpr std::size_t kWaveSize = 8;
// So many hypotheses may come to nothing.
constexpr double kFruitlessTrials = 32;
// So many pixels may be compared for those.
constexpr double kFruitlessWork = 3e6;
// So many pixels may be compared in all.
constexpr double kWork = 40e6;
// A pair with this residual is as costly as one that came to nothing, and a closer one less so.
constexpr double kFruitlessResidual = 0.12;
// A trial that fits no worse than this counts as one.
constexpr double kFairResidual = 0.4;
// One with this residual counts as kChanceTrials.
constexpr double kChanceResidual = 1;
constexpr double kChanceTrials = 2.5;
// A hypothesis that fits this well is a repeat of some kind.
constexpr double kCloseResidual = 0.35;
// A pair with this residual no longer counts in the context of others.
constexpr double kSharingResidual = 0.5;
// In degrees: perspective turns the things in a row by less.
constexpr double kTurned = 12;

struct Trial {
  const Hypothesis* hypothesis;
  Growth growth;
  bool kept = false;
};

// Hypotheses come best first, so once they fit hardly better than chance, little is left to find.
double TrialsSpent(const Trial& trial) {
  if (trial.hypothesis->residual <= kFairResidual) return 1;
  const double residual = trial.growth.pair ? trial.growth.pair->residual : kChanceResidual;
  return std::lerp(
      1, kChanceTrials,
      std::clamp((residual - kFairResidual) / (kChanceResidual - kFairResidual), 0.0, 1.0));
}

bool IsLargeAndFar(const AlignedPair& pair, const GrowthOptions& options) {
  const cv::Point2d centre = CentreOf(pair.a);
  return std::min(pair.a.area, pair.b.area) >= options.min_area &&
         (!pair.link.IsWithinOneScene() ||
          cv::norm(Apply(pair.link.warp, centre) - centre) >= options.min_distance);
}

MatchContext ContextOf(const AlignedPair& pair, std::span<const Hypothesis> others) {
  const auto lies_in = [&](const Scene* scene, cv::Point2d at) {
    return (scene == pair.link.a && Contains(pair.a, at)) ||
           (scene == pair.link.b && Contains(pair.b, at));
  };
  MatchContext context;
  for (const Hypothesis& other : others) {
    if (Explains(pair, other)) {
      ++context.own;
      context.own_residual = std::min(context.own_residual, other.residual);
    } else if (Follows(pair.link, other)) {
      ++context.consistent;
    } else if (lies_in(other.link.a, other.centre) ||
               lies_in(other.link.b, Apply(other.link.warp, other.centre))) {
      context.competing += other.residual < kCloseResidual ? 1 : 0.2;
      context.competing_residual = std::min(context.competing_residual, other.residual);
    } else if (other.residual < kCloseResidual) {
      ++context.elsewhere;
    }
  }
  return context;
}

void CountSharing(std::vector<AlignedPair>& pairs) {
  for (AlignedPair& pair : pairs) {
    MatchContext& context = pair.context;
    context.sharing = context.turned_sharing = context.close_pairs = 0;
    for (const AlignedPair& other : pairs) {
      const double fit = std::max(0.0, 1 - other.residual / kSharingResidual);
      int shared = 0;
      for (const Region* side : {&pair.a, &pair.b})
        shared += Coincide(*side, other.a) || Coincide(*side, other.b) ? 1 : 0;
      if (shared == 2 || !pair.link.IsWithinOneScene()) continue;
      (shared == 1 ? context.sharing : context.close_pairs) += fit;
      const Pose pose = PoseOf(Tangent(other.link.warp, other.a.box.tl()));
      if (shared == 1 && std::abs(std::remainder(pose.rotation_degrees, 180)) > kTurned)
        context.turned_sharing += fit;
    }
  }
}

}  // namespace

void GrowAll(std::span<const Hypothesis> hypotheses, std::size_t first,
             const GrowthOptions& options, std::vector<AlignedPair>& pairs,
             GrowthStatistics& statistics) {
  const auto counts = [&](const Hypothesis* one) {
    return options.focus.empty() || options.focus.contains(one->centre) ||
           options.focus.contains(Apply(one->link.warp, one->centre));
  };
  Queue waiting = ByPriority(hypotheses.subspan(first));
  for (const AlignedPair& pair : pairs)
    std::erase_if(waiting, [&](const Hypothesis* other) { return Explains(pair, *other); });
  statistics.hypotheses += static_cast<int>(std::ranges::count_if(waiting, counts));
  double trials_left = options.effort * kFruitlessTrials;
  double fruitless_left = options.effort * kFruitlessWork;
  double work_left = std::max(options.effort, 1.0) * kWork;
  double close_pairs = 0;
  while (!waiting.empty() && trials_left > 0 && fruitless_left > 0) {
    if (options.stop.stop_requested()) throw Cancelled();
    if (work_left <= 0 || close_pairs >= kMaxPairs) {
      statistics.cut_short = true;
      break;
    }
    std::vector<Trial> wave;
    for (const Hypothesis* hypothesis :
         TakeDistinct(waiting, std::min<std::size_t>(kWaveSize, cvCeil(trials_left))))
      wave.push_back({hypothesis});
    tbb::parallel_for_each(wave, [&](Trial& trial) {
      trial.growth = Grow(*trial.hypothesis);
      std::optional<AlignedPair>& pair = trial.growth.pair;
      trial.kept = pair && IsLargeAndFar(*pair, options);
      if (pair && trial.kept) pair->context = ContextOf(*pair, hypotheses);
    });
    for (Trial& trial : wave) {
      std::optional<AlignedPair>& pair = trial.growth.pair;
      const auto work = static_cast<double>(trial.growth.work);
      const double waste =
          pair && trial.kept ? std::min(pair->residual / kFruitlessResidual, 1.0) : 1;
      work_left -= work;
      fruitless_left -= waste * work;
      trials_left -= waste * TrialsSpent(trial);
      close_pairs += 1 - waste;
      if (!trial.kept && counts(trial.hypothesis))
        ++(pair ? statistics.too_small : statistics.failed);
      if (!pair) continue;
      std::erase_if(waiting, [&](const Hypothesis* other) { return Explains(*pair, *other); });
      if (trial.kept) pairs.push_back(std::move(*pair));
    }
  }
  statistics.untried += static_cast<int>(std::ranges::count_if(waiting, counts));
  CountSharing(pairs);
}

}  // namespace copymove
