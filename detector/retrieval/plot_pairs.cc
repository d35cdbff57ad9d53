#include "detector/retrieval/plot_pairs.h"

#include "detector/verdict/plots.h"

namespace copymove {

std::vector<std::vector<Clone>> MatchPlots(std::span<const DescribedPlots> others,
                                           const DescribedPlots& figure) {
  std::vector<std::vector<Clone>> clones(others.size());
  const auto weigh = [&](std::size_t other, const auto& pairs) {
    for (const auto& pair : pairs) {
      Clone clone = Judge(pair, others[other].size, figure.size);
      if (clone.evidence > 0 && clone.a.area > 0 && clone.b.area > 0)
        clones[other].push_back(std::move(clone));
    }
  };
  for (const DescribedTrace& trace : figure.traces) {
    const ScaledTrace scaled(trace);
    for (std::size_t i = 0; i < others.size(); ++i) {
      for (const DescribedTrace& other : others[i].traces) {
        weigh(i, MatchTraces(other, scaled));
        if (&other == &trace) break;
      }
    }
  }
  if (figure.dots.dots.empty()) return clones;
  const DotChart chart(figure.dots);
  for (std::size_t i = 0; i < others.size(); ++i) weigh(i, MatchDots(others[i].dots, chart));
  return clones;
}

std::vector<Clone> MatchWithin(const Plots& plots) {
  const DescribedPlots figure(plots);
  return MatchPlots({&figure, 1}, figure)[0];
}

std::vector<Clone> MatchAcross(const Plots& first, const Plots& second) {
  const DescribedPlots other(first);
  return MatchPlots({&other, 1}, DescribedPlots(second))[0];
}

}  // namespace copymove
