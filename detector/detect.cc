// The method for one image, from top to bottom.
#include <copymove/detector.h>
#include <copymove/internal/checks.h>

#include "detector/blots/strip_search.h"
#include "detector/blots/strips.h"
#include "detector/coverage.h"
#include "detector/figure.h"
#include "detector/layout/layout.h"
#include "detector/plots/reading.h"
#include "detector/published/postprocessing.h"
#include "detector/retrieval/plot_pairs.h"
#include "detector/search/dense_search.h"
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
  SearchFigure(scene, CutStrips(scene), ReadPlots(scene), stages, result);
}

}  // namespace

void SearchFigure(const Scene& scene, std::span<const Strip> strips, const Plots& plots,
                  Stages& stages, Result& result) {
  const Options& settings = result.settings;
  const Grown grown = SearchAndGrow(scene, scene, settings, stages);
  std::vector<Clone> aligned = Judge(MatchWithin(strips), strips);
  std::ranges::move(MatchWithin(plots), std::back_inserter(aligned));
  Findings findings = Decide(Judge(grown.pairs), aligned, true, settings);
  const Layer& whole = scene.layers[0];
  result.clones = GroupPairs(std::move(findings.copies), whole.grey);
  result.look_alikes = GroupPairs(std::move(findings.look_alikes), whole.grey);
  result.mask = MaskOf(result.clones, {&Clone::a, &Clone::b}, scene);
  MarkFills(result.clones, scene, result.mask);
  result.panels = scene.panels;
  if (scene.drawn_share > 0) result.set_aside = SetAside(scene, strips, plots);
  WarnIfCutShort(grown, result.warnings);
  if (strips.empty() && plots.IsEmpty()) WarnIfBlind(whole.kinds, result.warnings);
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
