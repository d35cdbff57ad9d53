#include "detector/survey.h"

#include <tbb/global_control.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <iterator>

#include <copymove/internal/planes.h>
#include "detector/geometry/regions.h"
#include "detector/search/dense_search.h"
#include "detector/search/sparse_search.h"

namespace copymove {
namespace {

constexpr double kThoroughEffort = 3;
constexpr double kStainEffort = 0.4;

// `share` is its part of the work that is left.
Candidates Search(const Scene& first, const Scene& second, const Options& settings, Stages& stages,
                  double share) {
  const double effort = (settings.preset == Preset::kThorough ? kThoroughEffort : 1) *
                        (first.is_stain ? kStainEffort : 1);
  const std::vector<Pass> passes = PlanPasses(first, settings.preset);
  int steps = 2;
  for (const Pass& pass : passes) steps += StepsOf(pass);
  stages.Expect(steps, share);

  std::vector<Hypothesis> hypotheses;
  const auto examine = [&](const std::vector<Seed>& seeds) {
    std::ranges::move(Examine(seeds, first, second), std::back_inserter(hypotheses));
  };
  for (const Pass& pass : passes) DenseSearch(first, second, pass, settings, stages, examine);
  examine(SparseSearch(first, second, effort, settings.seed));
  stages.Finished(&StageSeconds::postprocessing);
  Candidates candidates = GrowAndWeigh(hypotheses, settings, effort);
  stages.Finished(&StageSeconds::postprocessing);
  return candidates;
}

}  // namespace

Survey SurveyScenes(const Scene& first, const Scene& second, const Options& settings,
                    Stages& stages) {
  const std::vector<int> channels = &first == &second ? StainsOf(first) : std::vector<int>();
  Survey survey{{}, Search(first, second, settings, stages, channels.empty() ? 0.95 : 0.6)};
  for (const int channel : channels) {
    const Scene& stain = survey.stains.emplace_back(StainScene(first, channel));
    Candidates found = Search(stain, stain, settings, stages, 0.5);
    std::ranges::move(found.pairs, std::back_inserter(survey.candidates.pairs));
    survey.candidates.cut_short |= found.cut_short;
  }
  return survey;
}

void RunOnThreads(const Options& options, const std::function<void()>& work) {
  // Isolation keeps a waiting thread from starting another of the caller's tasks meanwhile.
  const auto run = [&] { tbb::this_task_arena::isolate(work); };
  if (options.threads == 0) return run();
  // Asked for more than it may start, TBB would print a warning.
  const std::size_t allowed =
      tbb::global_control::active_value(tbb::global_control::max_allowed_parallelism);
  tbb::task_arena(std::min(options.threads, static_cast<int>(allowed))).execute(run);
}

cv::Mat1b MaskOf(const std::vector<Clone>& clones, std::initializer_list<Region Clone::*> sides,
                 const Scene& scene) {
  cv::Mat1b mask = LargePlane<std::uint8_t>(scene.size()) = 0;
  for (const Clone& clone : clones) {
    for (const auto side : sides) {
      const Region& region = clone.*side;
      mask(region.box).setTo(255, region.mask & (scene.layers[0].kinds(region.box) != kIgnored));
    }
  }
  return mask;
}

void WarnIfBlind(const cv::Mat1b& kinds, std::vector<std::string>& warnings) {
  if (kinds.empty() || cv::countNonZero(kinds) < static_cast<int>(kinds.total())) return;
  warnings.emplace_back(
      std::ranges::count(kinds, kDrawn) > 0
          ? "no pixel was evidence: all of the image was set aside as page, lettering or drawing"
          : "no pixel was evidence: every one is transparent, ignored or without data");
}

}  // namespace copymove
