#include "detector/growth/dense_method.h"

#include <algorithm>
#include <iterator>

#include "detector/search/search.h"

namespace copymove {

GrowthOptions PlanGrowth(const Options& settings, double effort) {
  return {effort, settings.min_area.value(), settings.min_distance.value(), settings.stop};
}

Grown SearchAndGrow(const Scene& first, const Scene& second, const Options& settings,
                    Stages& stages, const cv::Rect& focus) {
  Grown grown;
  const auto counts = [&](const Seed& seed) {
    const cv::Point2d at = seed.points[seed.points.size() / 2];
    return focus.empty() || focus.contains(at) || focus.contains(Apply(seed.map, at));
  };
  // `share` is its part of the work that is left.
  const auto run = [&](const Scene& one, const Scene& other, double share) {
    const SearchOptions search = PlanSearch(one, settings.preset);
    stages.Expect(StepsOf(search) + 1, share);
    std::vector<Hypothesis> hypotheses;
    Search(one, other, search, settings, stages, [&](const std::vector<Seed>& seeds) {
      grown.seeds += static_cast<int>(std::ranges::count_if(seeds, counts));
      std::ranges::move(Examine(seeds, one, other), std::back_inserter(hypotheses));
    });
    GrowthOptions growth = PlanGrowth(settings, search.effort);
    growth.focus = focus;
    std::ranges::move(GrowAll(hypotheses, growth, grown.growth), std::back_inserter(grown.pairs));
    stages.Finished(&StageSeconds::postprocessing);
  };
  const std::vector<int> channels = &first == &second ? StainsOf(first) : std::vector<int>();
  run(first, second, channels.empty() ? 0.95 : 0.6);
  for (const int channel : channels) {
    const Scene& stain = grown.stains.emplace_back(StainScene(first, channel));
    run(stain, stain, 0.5);
  }
  return grown;
}

}  // namespace copymove
