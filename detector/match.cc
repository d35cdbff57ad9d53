// The method for two images, and for the pictures of a collection, from top to bottom.
#include <copymove/detector.h>

#include <algorithm>
#include <array>

#include "detector/coverage.h"
#include "detector/figure.h"
#include "detector/geometry/regions.h"
#include "detector/layout/layout.h"
#include "detector/retrieval/leads.h"
#include "detector/retrieval/retrieval.h"
#include "detector/settings.h"
#include "detector/threads.h"
#include "detector/verdict/verdict.h"

namespace copymove {
namespace {

// In grey levels: a picture with no more texture than this anywhere is blank.
constexpr double kBlankTexture = 0.05;

Scene SceneOf(const DescribedPicture& picture, bool lossy_source = false) {
  return MakeScene(picture.pixels, {}, lossy_source, {.panels = picture.panels});
}

void Group(Findings findings, const cv::Mat1f& first, const cv::Mat1f& second, Matches& matches) {
  matches.clones = GroupPairs(std::move(findings.copies), first, second);
  matches.look_alikes = GroupPairs(std::move(findings.look_alikes), first, second);
}

}  // namespace

Matches Match(const cv::Mat& first, const cv::Mat& second, const Options& options) {
  if (options.preset == Preset::kPaper) {
    throw InvalidArgument("the preset is paper, but two images need standard or thorough");
  }
  CheckImageSize(second.size());
  Matches matches{.settings = ResolveSettings(options, first.size())};
  const Options& settings = matches.settings;
  RunOnThreads(options, [&] {
    Stages stages(settings);
    const Scene one = MakeScene(first, settings.ignore, settings.lossy_source);
    const Scene other = MakeScene(second, {}, settings.lossy_source);
    const std::array cutouts = {CutOut(one), CutOut(other)};
    const Grown grown = SearchAndGrow(one, other, settings, stages);
    Group(Decide(Judge(grown.pairs), MatchCutouts(cutouts[0], cutouts[1]), false, settings),
          one.layers[0].grey, other.layers[0].grey, matches);
    matches.first_mask = MaskOf(matches.clones, {&Clone::a}, one);
    matches.second_mask = MaskOf(matches.clones, {&Clone::b}, other);
    WarnIfCutShort(grown, matches.warnings);
    if (cutouts[0].IsEmpty()) WarnIfBlind(one.layers[0].kinds, matches.warnings);
    if (cutouts[1].IsEmpty()) WarnIfBlind(other.layers[0].kinds, matches.warnings);
    stages.FinishedAll();
  });
  return matches;
}

Description DescribePicture(const cv::Mat& image, const std::vector<cv::Rect>& pieces,
                            const Options& options, Result* within) {
  Description description;
  RunOnThreads(options, [&] {
    const Scene scene = MakeScene(image, {}, options.lossy_source, {.pieces = pieces});
    description = {scene.panels, KeypointsOf(scene), CutOut(scene)};
    if (within == nullptr) return;
    *within = {.settings = ResolveSettings(options, image.size())};
    Stages stages(within->settings);
    SearchFigure(scene, description.cutouts, stages, *within);
  });
  return description;
}

std::vector<Panel> PanelsOf(const cv::Mat& image) { return MakeScene(image, {}, false).panels; }

std::vector<Keypoint> KeypointsOf(const DescribedPicture& picture) {
  return KeypointsOf(SceneOf(picture));
}

bool IsBlank(const DescribedPicture& picture) {
  const Layer whole = SceneOf(picture).layers[0];
  return cv::norm(whole.texture, cv::NORM_INF, whole.kinds == kPicture) < kBlankTexture;
}

Clone WholeMatch(cv::Size size) {
  const Region all = RegionOf(cv::Rect({}, size));
  return Clone{.group = 1,
               .a = all,
               .b = all,
               .affine = cv::Matx23d::eye(),
               .similarity = 1,
               .evidence = kMostEvidence,
               .reasons = {"For a copy: the two pictures are identical, pixel for pixel."}};
}

Matches Follow(const Lead& lead, const DescribedPicture& earlier, const DescribedPicture& later,
               const Options& options) {
  Matches matches{.settings = ResolveSettings(options)};
  const Options& settings = matches.settings;
  if (lead.matches.empty()) {
    Group(Decide({}, lead.weighed, false, settings), {}, {}, matches);
    return matches;
  }
  RunOnThreads(options, [&] {
    Stages stages(settings);
    const Scene one = SceneOf(earlier, settings.lossy_source);
    const Scene other = SceneOf(later, settings.lossy_source);
    Grown grown = GrowLead(lead, one, other, settings);
    std::vector<Clone> pairs = Judge(grown.pairs);
    // The default, so that --min-evidence sorts the same pairs and does not change the search.
    const auto is_copy = [](const Clone& pair) { return pair.evidence >= kDefaultMinEvidence; };
    const bool is_explained =
        std::ranges::any_of(pairs, is_copy) || std::ranges::any_of(lead.weighed, is_copy);
    if ((lead.is_firm && !is_explained) || settings.preset == Preset::kThorough) {
      grown = SearchAndGrow(one, other, settings, stages);
      pairs = Judge(grown.pairs);
    }
    Group(Decide(std::move(pairs), lead.weighed, false, settings), one.layers[0].grey,
          other.layers[0].grey, matches);
    WarnIfCutShort(grown, matches.warnings);
  });
  return matches;
}

}  // namespace copymove
