// The method for two images, from top to bottom.
#include <copymove/detector.h>
#include <copymove/internal/checks.h>
#include <copymove/internal/retrieval.h>

#include <algorithm>

#include "detector/candidates.h"
#include "detector/coverage.h"
#include "detector/retrieval/leads.h"
#include "detector/threads.h"

namespace copymove {
namespace {

// In grey levels: a picture with no more texture than this anywhere is blank.
constexpr double kBlankTexture = 0.05;

using Finder = std::function<Candidates(const Scene&, const Scene&, const Options&, Stages&)>;

Matches MatchBy(const Finder& find, const cv::Mat& first, const cv::Mat& second,
                const Options& options) {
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
    Findings findings = Decide(find(one, other, settings, stages), settings);
    const auto group = [&](std::vector<Pair>& pairs) {
      return GroupPairs(std::move(pairs), one.layers[0].grey, other.layers[0].grey);
    };
    matches.clones = group(findings.copies);
    matches.look_alikes = group(findings.look_alikes);
    matches.first_mask = MaskOf(matches.clones, {&Clone::a}, one);
    matches.second_mask = MaskOf(matches.clones, {&Clone::b}, other);
    matches.warnings = std::move(findings.warnings);
    for (const Scene* scene : {&one, &other}) WarnIfBlind(scene->layers[0].kinds, matches.warnings);
    stages.FinishedAll();
  });
  return matches;
}

}  // namespace

Matches Match(const cv::Mat& first, const cv::Mat& second, const Options& options) {
  const auto search = [](const Scene& one, const Scene& other, const Options& settings,
                         Stages& stages) {
    return Judge(SearchAndGrow(one, other, settings, stages));
  };
  return MatchBy(search, first, second, options);
}

std::optional<Clone> MatchWithItself(const cv::Mat& image) {
  const Scene scene = MakeSearchedScene(image);
  const Layer& whole = scene.layers[0];
  if (cv::norm(whole.texture, cv::NORM_INF, whole.kinds == kPicture) < kBlankTexture)
    return std::nullopt;
  const Region all{{{}, image.size()}, image.size().area(), cv::Mat1b(image.size(), 255)};
  return Clone{.group = 1,
               .a = all,
               .b = all,
               .affine = Translation({}),
               .similarity = 1,
               .evidence = kMostEvidence,
               .reasons = {"For a copy: the two pictures are identical, pixel for pixel."}};
}

Matches Follow(const Lead& lead, const cv::Mat& earlier, const cv::Mat& later,
               const Options& options) {
  const auto follow = [&](const Scene& one, const Scene& other, const Options& settings,
                          Stages& stages) {
    Candidates candidates = Judge(GrowLead(lead, one, other, settings));
    // The fixed line, so that --min-evidence sorts the same pairs and does not change the search.
    const auto is_copy = [](const Candidate& pair) { return pair.evidence >= kDefaultMinEvidence; };
    const bool is_unexplained = lead.is_firm && std::ranges::none_of(candidates.pairs, is_copy);
    if (is_unexplained || settings.preset == Preset::kThorough)
      candidates = Judge(SearchAndGrow(one, other, settings, stages));
    return candidates;
  };
  return MatchBy(follow, earlier, later, options);
}

}  // namespace copymove
