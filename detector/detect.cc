// The method for one image and for two, from top to bottom.
#include <copymove/detector.h>

#include "detector/compare/compare.h"
#include "detector/edits/pixel_edits.h"
#include "detector/layout/layout.h"
#include "detector/policy/groups.h"
#include "detector/policy/policy.h"
#include "detector/published/postprocessing.h"
#include "detector/search/dense_search.h"
#include "detector/settings.h"
#include "detector/stages.h"

namespace copymove {
namespace {

DescribedPicture DescribeImage(const cv::Mat& image, const cv::Mat& ignore, const Options& settings,
                               Stages& stages) {
  Scene scene = MakeScene(image, ignore, settings.lossy_source);
  stages.Spent(&StageSeconds::layout, &StageSeconds::features);
  return Describe(std::move(scene));
}

Findings DetectAsPublished(const cv::Mat& image, Stages& stages, Result& result) {
  stages.Expect(4, 1);
  // The grey is made twice, since beside the index it would raise the peak of memory.
  const OffsetField field =
      PublishedSearch(MakeGrey(image, result.settings.ignore).values, result.settings, stages);
  const Grey grey = MakeGrey(image, result.settings.ignore);
  Findings findings = PublishedPostprocessing(field, grey, result.settings);
  findings.copies = GroupPairs(std::move(findings.copies), grey.values, grey.values, true);
  WarnIfBlind(grey.ignored, findings);
  return findings;
}

Findings DetectAndWeigh(const cv::Mat& image, Stages& stages, Result& result) {
  const Options& settings = result.settings;
  const DescribedPicture picture = DescribeImage(image, settings.ignore, settings, stages);
  Findings findings = FindShared({picture, picture}, settings, stages);
  const Scene& scene = *picture.scene;
  findings.mask = MaskOf(findings.copies, {&Clone::a, &Clone::b}, scene);
  MarkFills(findings.copies, scene, findings.mask);
  result.edits = FindSeamsAndPatches(scene);
  stages.Spent(&StageSeconds::blots_and_plots);
  result.panels = scene.panels;
  if (scene.drawn_share > 0) result.set_aside = SetAside(picture);
  return findings;
}

}  // namespace

Result Detect(const cv::Mat& image, const Options& options) {
  Result result{.settings = ResolveSettings(options, image.size())};
  RunStages(result.settings, [&](Stages& stages) {
    const auto method = options.preset == Preset::kPaper ? DetectAsPublished : DetectAndWeigh;
    Findings findings = method(image, stages, result);
    result.mask = findings.mask;
    result.clones = std::move(findings.copies);
    result.look_alikes = std::move(findings.look_alikes);
    result.warnings = std::move(findings.warnings);
    result.searched = findings.searched;
    stages.FinishedAll();
    result.wall_seconds = stages.wall;
    result.cpu_seconds = stages.cpu;
  });
  return result;
}

Matches Match(const cv::Mat& first, const cv::Mat& second, const Options& options) {
  if (options.preset == Preset::kPaper)
    throw InvalidArgument("the preset is paper, but two images need standard or thorough");
  CheckImageSize(second.size());
  const Options settings = ResolveSettings(options, first.size());
  Matches matches;
  RunStages(settings, [&](Stages& stages) {
    const DescribedPicture one = DescribeImage(first, settings.ignore, settings, stages);
    const DescribedPicture other = DescribeImage(second, {}, settings, stages);
    const Findings findings = FindShared({one, other}, settings, stages);
    matches = {MaskOf(findings.copies, {&Clone::a}, *one.scene),
               MaskOf(findings.copies, {&Clone::b}, *other.scene),
               findings.copies,
               findings.look_alikes,
               findings.warnings,
               settings};
    stages.FinishedAll();
  });
  return matches;
}

}  // namespace copymove
