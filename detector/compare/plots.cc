// Plots: every trace and cloud of dots of one figure against those of others.
#include "detector/verdict/plots.h"

#include "detector/compare/compare.h"

namespace copymove {
namespace {

// The plots must outlive it.
struct DescribedPlots {
  explicit DescribedPlots(const Plots& plots)
      : size(plots.size), traces(plots.traces.begin(), plots.traces.end()), dots(plots.dots) {}

  cv::Size size;
  std::vector<DescribedTrace> traces;
  DescribedDots dots;
};

void ProposePlots(std::span<CandidatePair> pairs) {
  const DescribedPlots figure(pairs[0].later.description->plots);
  const std::vector<ScaledTrace> scaled(figure.traces.begin(), figure.traces.end());
  std::optional<DotChart> chart;
  for (CandidatePair& pair : pairs) {
    if (pair.votes && !pair.votes->plots) continue;
    std::optional<DescribedPlots> earlier;
    const DescribedPlots& other =
        pair.IsOnePicture() ? figure : earlier.emplace(pair.earlier.description->plots);
    const auto score = [&](const auto& aligned) {
      for (const auto& one : aligned) {
        Clone clone = ScorePlots(one, other.size, figure.size);
        if (clone.evidence > 0 && clone.a.area > 0 && clone.b.area > 0)
          pair.weighed.push_back({std::move(clone)});
      }
    };
    for (const ScaledTrace& trace : scaled) {
      for (const DescribedTrace& before : other.traces) {
        score(MatchTraces(before, trace));
        if (&before == trace.plain) break;
      }
    }
    if (!figure.dots.dots.empty())
      score(MatchDots(other.dots, chart ? *chart : chart.emplace(figure.dots)));
  }
}

}  // namespace

const Matcher kPlotMatcher{ProposePlots, nullptr};

}  // namespace copymove
