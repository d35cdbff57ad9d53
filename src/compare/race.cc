#include "src/compare/race.h"

#include <algorithm>
#include <numeric>

namespace copymove {
namespace {

StageTimes TimesOf(double load, const StageSeconds& s) {
  return {load, s.features, s.initialization, s.patchmatch, s.postprocessing, 0};
}

// The total is the sum of the medians, so that shares add up.
StageTimes MedianOf(std::vector<StageTimes> runs) {
  StageTimes median{};
  for (std::size_t key = 0; key + 1 < median.size(); ++key) {
    std::ranges::sort(runs, {}, [&](const StageTimes& run) { return run[key]; });
    median[key] = std::midpoint(runs[(runs.size() - 1) / 2][key], runs[runs.size() / 2][key]);
    median.back() += median[key];
  }
  return median;
}

}  // namespace

Heat Race(Analysis& analysis, int repeats, const std::function<void()>& finished) {
  Heat heat;
  std::array<std::vector<StageTimes>, 2> cpu;
  std::array<std::vector<StageTimes>, 2> wall;
  for (int run = 0; run < 2 * repeats; ++run) {
    const int arm = (run + run / 2) % 2;
    analysis.request.detector.initialization = kArms[arm];
    Analyse(analysis);
    cpu[arm].push_back(TimesOf(analysis.load.cpu, analysis.result.cpu_seconds));
    wall[arm].push_back(TimesOf(analysis.load.wall, analysis.result.wall_seconds));
    heat.masks[arm] = analysis.result.mask;
    if (analysis.score && analysis.score->forged)
      heat.arms[arm].f_measure = analysis.score->f_measure;
    finished();
  }
  for (int arm = 0; arm < 2; ++arm) {
    heat.arms[arm].cpu = MedianOf(cpu[arm]);
    heat.arms[arm].wall = MedianOf(wall[arm]);
  }
  return heat;
}

void WarmUp(Analysis& analysis) {
  analysis.request.detector.initialization = Initialization::kAnn;
  Analyse(analysis);
}

Arms MeanOf(const std::vector<Arms>& heats) {
  const auto count = static_cast<double>(heats.size());
  const auto scored = static_cast<double>(
      std::ranges::count_if(heats, [](const Arms& arms) { return arms[0].f_measure.has_value(); }));
  Arms mean;
  for (const Arms& heat : heats) {
    for (int arm = 0; arm < 2; ++arm) {
      for (std::size_t key = 0; key < kTimeKeys.size(); ++key) {
        mean[arm].cpu[key] += heat[arm].cpu[key] / count;
        mean[arm].wall[key] += heat[arm].wall[key] / count;
      }
      if (const auto f = heat[arm].f_measure)
        mean[arm].f_measure = mean[arm].f_measure.value_or(0) + *f / scored;
    }
  }
  return mean;
}

}  // namespace copymove
