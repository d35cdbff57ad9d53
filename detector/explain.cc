#include <copymove/internal/checks.h>
#include <copymove/internal/explain.h>

#include <algorithm>
#include <sstream>

#include "detector/candidates.h"
#include "detector/geometry/regions.h"
#include "detector/threads.h"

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
  RunOnThreads(options, [&] {
    Stages stages(settings);
    const Scene scene = MakeScene(image, settings.ignore, settings.lossy_source);
    const Grown grown = SearchAndGrow(scene, scene, settings, stages, focus);
    const GrowthStatistics& growth = grown.growth;
    lines = {Line("Layout: ", 100LL * cv::countNonZero(scene.layers[0].kinds(focus)) / focus.area(),
                  " % of the box was set aside or ignored."),
             Line("Search: ", grown.seeds, " seeds have an end in it, and ", growth.hypotheses,
                  " of them line up on the pixels."),
             Line("Growth: ", growth.withered, " came to nothing, ", growth.too_small,
                  " gave a pair under --min-area or --min-distance, and ", growth.untried,
                  " were not reached.")};
    std::vector<Candidate> pairs = Judge(grown).pairs;
    const Region place{focus, focus.area(), cv::Mat1b(focus.size(), 255)};
    std::erase_if(pairs, [&](const Candidate& one) {
      return SharedArea(one.pair.a, place) + SharedArea(one.pair.b, place) == 0;
    });
    std::ranges::stable_sort(pairs, std::greater(), &Candidate::evidence);
    lines.push_back(Line("Verdict: ", pairs.size(), " pairs touch it. The threshold is ",
                         settings.min_evidence.value(), "."));
    for (const Candidate& one : std::span(pairs).first(std::min(pairs.size(), kPairsExplained))) {
      lines.push_back(Line("  ", one.pair.a.box, " and ", one.pair.b.box, ": ", one.evidence, "."));
      for (const std::string& reason : one.reasons) lines.push_back("    " + reason);
    }
  });
  return lines;
}

}  // namespace copymove
