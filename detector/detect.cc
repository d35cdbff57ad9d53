// The method for one image, from top to bottom.
#include <copymove/detector.h>

#include "detector/blots/strip_search.h"
#include "detector/blots/strips.h"
#include "detector/coverage.h"
#include "detector/figure.h"
#include "detector/layout/layout.h"
#include "detector/plots/reading.h"
#include "detector/published/postprocessing.h"
#include "detector/retrieval/plot_pairs.h"
#include "detector/search/dense_search.h"
#include "detector/settings.h"
#include "detector/threads.h"
#include "detector/verdict/verdict.h"

namespace copymove {
namespace {

void DetectAsPublished(const cv::Mat& image, Stages& stages, Result& result) {
  stages.Expect(4, 1);
  const Grey grey = MakeGrey(image, result.settings.ignore);
  const OffsetField field = PublishedSearch(grey.values, result.settings, stages);
  Findings findings = PublishedPostprocessing(field, grey, result.settings);
  result.mask = findings.mask;
  result.clones = GroupPairs(std::move(findings.copies), grey.values);
  result.warnings = std::move(findings.warnings);
  WarnIfBlind(grey.ignored, result.warnings);
}

void DetectAndWeigh(const cv::Mat& image, Stages& stages, Result& result) {
  const Scene scene = MakeScene(image, result.settings.ignore, result.settings.lossy_source);
  stages.Spent(&StageSeconds::layout, &StageSeconds::features);
  const Cutouts cutouts = CutOut(scene);
  stages.Spent(&StageSeconds::blots_and_plots);
  SearchFigure(scene, cutouts, stages, result);
}

}  // namespace

Cutouts CutOut(const Scene& scene) { return {CutStrips(scene), ReadPlots(scene)}; }

std::vector<Clone> MatchCutouts(const Cutouts& first, const Cutouts& second) {
  const bool is_one = &first == &second;
  std::vector<Clone> pairs = Judge(
      is_one ? MatchWithin(first.strips) : MatchAcross(first.strips, second.strips), first.strips);
  std::ranges::move(is_one ? MatchWithin(first.plots) : MatchAcross(first.plots, second.plots),
                    std::back_inserter(pairs));
  return pairs;
}

void SearchFigure(const Scene& scene, const Cutouts& cutouts, Stages& stages, Result& result) {
  const Options& settings = result.settings;
  const Grown grown = SearchAndGrow(scene, scene, settings, stages);
  const std::vector<Clone> aligned = MatchCutouts(cutouts, cutouts);
  stages.Spent(&StageSeconds::blots_and_plots);
  Findings findings = Decide(Judge(grown.pairs), aligned, true, settings);
  stages.Spent(&StageSeconds::verdict);
  const Layer& whole = scene.layers[0];
  result.clones = GroupPairs(std::move(findings.copies), whole.grey);
  result.look_alikes = GroupPairs(std::move(findings.look_alikes), whole.grey);
  result.mask = MaskOf(result.clones, {&Clone::a, &Clone::b}, scene);
  MarkFills(result.clones, scene, result.mask);
  result.panels = scene.panels;
  if (scene.drawn_share > 0) result.set_aside = SetAside(scene, cutouts.strips, cutouts.plots);
  WarnIfCutShort(grown, result.warnings);
  if (cutouts.IsEmpty()) WarnIfBlind(whole.kinds, result.warnings);
}

Result Detect(const cv::Mat& image, const Options& options) {
  Result result{.settings = ResolveSettings(options, image.size())};
  RunOnThreads(options, [&] {
    Stages stages(result.settings);
    (options.preset == Preset::kPaper ? DetectAsPublished : DetectAndWeigh)(image, stages, result);
    stages.FinishedAll();
    result.wall_seconds = stages.wall;
    result.cpu_seconds = stages.cpu;
  });
  return result;
}

}  // namespace copymove
