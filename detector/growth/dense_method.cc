#include "detector/growth/dense_method.h"

#include <algorithm>
#include <cmath>
#include <iterator>

#include "detector/search/search.h"

namespace copymove {
namespace {

// A figure gets a photo's budget of trials for so many of its photos.
constexpr double kPanelsPerBudget = 6;
// A piece is sought everywhere if a pair of it fits this well, and so many pairs share a side.
constexpr double kPieceResidual = 0.25;
constexpr double kPieceSharing = 0.5;

// The box of the piece that seems to have been pasted most often, if any was more than once.
cv::Rect OftenPasted(std::span<const AlignedPair> pairs) {
  cv::Rect piece;
  double most = 0;
  for (const AlignedPair& pair : pairs) {
    const double priority = (pair.context.sharing + pair.context.turned_sharing) *
                            (kPieceResidual - pair.residual) * std::sqrt(pair.a.area);
    if (pair.context.sharing < kPieceSharing || priority <= most ||
        std::min(pair.b.box.width, pair.b.box.height) < 24)
      continue;
    most = priority;
    piece = pair.b.box;
  }
  return piece;
}

}  // namespace

GrowthOptions PlanGrowth(const Options& settings, double effort) {
  return {effort, settings.min_area.value(), settings.min_distance.value(), settings.stop};
}

Grown SearchAndGrow(const Scene& first, const Scene& second, const Options& settings,
                    Stages& stages, const cv::Rect& focus) {
  Grown grown;
  const auto counts = [&](const Seed& seed) {
    const cv::Point2d at = seed.points[seed.points.size() / 2];
    return focus.empty() || focus.contains(at) || focus.contains(Apply(seed.map, at));
  };
  // `share` is its part of the work that is left.
  const auto run = [&](const Scene& one, const Scene& other, double share) {
    const SearchOptions search = PlanSearch(one, settings.preset);
    stages.Expect(StepsOf(search) + 1, share);
    std::vector<Hypothesis> hypotheses;
    Search(one, other, search, settings, stages, [&](const std::vector<Seed>& seeds) {
      grown.seeds += static_cast<int>(std::ranges::count_if(seeds, counts));
      std::ranges::move(Examine(seeds, one, other), std::back_inserter(hypotheses));
      stages.Spent(&StageSeconds::growth);
    });
    // Each panel of a figure brings look-alikes of its own.
    const auto panels =
        static_cast<double>(std::ranges::count(one.panels, PanelKind::kPhoto, &Panel::kind));
    GrowthOptions growth =
        PlanGrowth(settings, search.effort * std::clamp(panels / kPanelsPerBudget, 1.0, 2.5));
    growth.focus = focus;
    std::vector<AlignedPair> pairs;
    GrowAll(hypotheses, 0, growth, pairs, grown.growth);
    if (const cv::Rect piece = OftenPasted(pairs); !piece.empty()) {
      const std::size_t known = hypotheses.size();
      std::ranges::move(Examine(SearchForPiece(one, piece, settings), one, one),
                        std::back_inserter(hypotheses));
      GrowAll(hypotheses, known, growth, pairs, grown.growth);
    }
    std::ranges::move(pairs, std::back_inserter(grown.pairs));
    stages.Spent(&StageSeconds::growth);
    stages.Finished(&StageSeconds::postprocessing);
  };
  const std::vector<int> channels =
      &first == &second ? SeparateChannels(first) : std::vector<int>();
  run(first, second, channels.empty() ? 0.95 : 0.6);
  for (const int channel : channels) {
    const Scene& stain = grown.channels.emplace_back(ChannelScene(first, channel));
    run(stain, stain, 0.5);
  }
  return grown;
}

}  // namespace copymove
