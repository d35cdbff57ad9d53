#include "detector/explain.h"

#include <algorithm>
#include <sstream>

#include "detector/compare/compare.h"
#include "detector/geometry/regions.h"
#include "detector/layout/layout.h"
#include "detector/policy/policy.h"
#include "detector/settings.h"
#include "detector/stages.h"

namespace copymove {
namespace {

// So many of the pairs in the box are given.
constexpr std::size_t kPairsExplained = 3;

template <class... Parts>
std::string Line(const Parts&... parts) {
  std::ostringstream text;
  text.precision(2);
  ((text << std::fixed << parts), ...);
  return text.str();
}

}  // namespace

std::vector<std::string> Explain(const cv::Mat& image, const Options& options,
                                 const cv::Rect& box) {
  if (options.preset == Preset::kPaper)
    throw InvalidArgument("the preset is paper, but an explanation needs standard or thorough");
  const Options settings = ResolveSettings(options, image.size());
  const cv::Rect focus = box & cv::Rect({}, image.size());
  if (focus.empty()) throw InvalidArgument("the box to explain lies outside the image");
  std::vector<std::string> lines;
  RunStages(settings, [&](Stages& stages) {
    const DescribedPicture picture =
        Describe(MakeScene(image, settings.ignore, settings.lossy_source));
    CandidatePair both{picture, picture, {}, focus};
    Propose({&both, 1});
    Comparison comparison = Compare(both, settings, stages);
    const Scene& scene = *picture.scene;
    const GrowthStatistics& growth = comparison.statistics;
    const auto touched = [&](PanelKind kind) {
      return std::ranges::count_if(scene.panels, [&](const Panel& panel) {
        return panel.kind == kind && !(panel.box & focus).empty();
      });
    };
    lines = {Line("Layout: ", 100LL * cv::countNonZero(scene.layers[0].kinds(focus)) / focus.area(),
                  " % of the box was not searched densely. It touches ", touched(PanelKind::kPhoto),
                  " photos and ", touched(PanelKind::kBlot), " blots."),
             Line("Search: ", growth.seeds, " seeds have an end in it, and ", growth.hypotheses,
                  " of them line up on the pixels."),
             Line("Growth: ", growth.failed, " came to nothing, ", growth.too_small,
                  " gave a pair under --min-area or --min-distance, and ", growth.untried,
                  " were not reached.")};
    const Region place = RegionOf(focus);
    std::vector<Clone> pairs;
    Review(both, comparison.pairs);
    for (const WeighedPair& pair : comparison.pairs) {
      if (SharedArea(pair.clone.a, place) + SharedArea(pair.clone.b, place) == 0) continue;
      pairs.push_back(pair.clone);
    }
    std::ranges::stable_sort(pairs, std::greater(), &Clone::evidence);
    lines.push_back(Line("Verdict: ", pairs.size(), " pairs touch it. The threshold is ",
                         settings.min_evidence.value(), "."));
    for (const Clone& one : std::span(pairs).first(std::min(pairs.size(), kPairsExplained))) {
      lines.push_back(
          Line("  ", one.a.box, " and ", one.b.box, ": ", one.evidence.value_or(0), "."));
      for (const std::string& reason : one.reasons) lines.push_back("    " + reason);
    }
  });
  return lines;
}

}  // namespace copymove
