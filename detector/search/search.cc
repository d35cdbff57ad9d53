#include "detector/search/search.h"

#include "detector/search/sparse_search.h"

namespace copymove {
namespace {

// The thorough preset tries so many times as much.
constexpr double kThoroughEffort = 3;
// A stain is one of up to four searches of an image, and gets this share.
constexpr double kStainEffort = 0.4;

}  // namespace

SearchOptions PlanSearch(const Scene& scene, Preset preset) {
  return {PlanPasses(scene, preset), (preset == Preset::kThorough ? kThoroughEffort : 1) *
                                         (scene.is_stain ? kStainEffort : 1)};
}

int StepsOf(const SearchOptions& options) {
  int steps = 1;
  for (const Pass& pass : options.passes) steps += StepsOf(pass);
  return steps;
}

void Search(const Scene& first, const Scene& second, const SearchOptions& options,
            const Options& settings, Stages& stages,
            const std::function<void(std::vector<Seed>)>& take) {
  for (const Pass& pass : options.passes) DenseSearch(first, second, pass, settings, stages, take);
  take(SparseSearch(first, second, options.effort, settings.seed));
  stages.Finished(&StageSeconds::postprocessing);
}

}  // namespace copymove
