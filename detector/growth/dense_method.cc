#include "detector/growth/dense_method.h"

#include <algorithm>
#include <cmath>
#include <iterator>

#include "detector/search/dense_search.h"

namespace copymove {
namespace {

// The thorough preset tries so many times as much.
constexpr double kThoroughEffort = 3;
// A channel is one of up to four searches of an image, and gets this share.
constexpr double kChannelEffort = 0.4;
// A piece is sought in a layer of at most so many pixels, where it has at most the second.
constexpr double kPieceSearchPixels = 6e5;
constexpr double kPiecePixels = 1.2e4;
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

// Seeds from anywhere in the scene to this box of it.
std::vector<Seed> SearchForPiece(const Scene& scene, const cv::Rect& piece,
                                 const Options& settings) {
  const Scene cut = SceneOf(scene.layers[0].grey(piece).clone(), {});
  const int layer =
      std::min(std::max(scene.LayerWithin(kPieceSearchPixels), cut.LayerWithin(kPiecePixels)),
               cut.Coarsest());
  Options quiet = settings;
  quiet.progress = {};
  Stages unbooked(quiet);
  std::vector<Seed> seeds;
  if (static_cast<double>(scene.layers[layer].grey.total()) > 4 * kPieceSearchPixels) return seeds;
  DenseSearch(scene, cut, {.layer = layer}, settings, unbooked,
              [&](std::vector<Seed> found) { seeds = std::move(found); });
  for (Seed& seed : seeds) seed.map = Shift(piece.tl()) * seed.map;
  return seeds;
}

GrowthOptions PlanGrowth(const Options& settings, double effort) {
  return {effort, settings.min_area.value(), settings.min_distance.value(), settings.stop};
}

}  // namespace

Grown SearchAndGrow(const Scene& first, const Scene& second, const Options& settings,
                    Stages& stages, const cv::Rect& focus) {
  Grown grown;
  const auto counts = [&](const Seed& seed) {
    const cv::Point2d at = seed.points[seed.points.size() / 2];
    return focus.empty() || focus.contains(at) || focus.contains(Apply(seed.map, at));
  };
  // `share` is its part of the work that is left.
  const auto run = [&](const Scene& one, const Scene& other, double share) {
    // More finds smaller and fainter copies, for time.
    const double effort = (settings.preset == Preset::kThorough ? kThoroughEffort : 1) *
                          (one.channel >= 0 ? kChannelEffort : 1);
    const std::vector<Pass> passes = PlanPasses(one, settings.preset);
    int steps = 2;  // The keypoints, and the growth.
    for (const Pass& pass : passes) steps += StepsOf(pass);
    stages.Expect(steps, share);
    std::vector<Hypothesis> hypotheses;
    const auto take = [&](const std::vector<Seed>& seeds) {
      grown.growth.seeds += static_cast<int>(std::ranges::count_if(seeds, counts));
      std::ranges::move(Examine(seeds, one, other), std::back_inserter(hypotheses));
      stages.Spent(&StageSeconds::growth);
    };
    for (const Pass& pass : passes) DenseSearch(one, other, pass, settings, stages, take);
    const std::vector<Seed> sparse = SparseSearch(one, other, effort, settings.seed);
    stages.Spent(&StageSeconds::keypoints);
    take(sparse);
    stages.Finished(&StageSeconds::postprocessing);
    // Each panel of a figure brings look-alikes of its own.
    const auto panels =
        static_cast<double>(std::ranges::count(one.panels, PanelKind::kPhoto, &Panel::kind));
    GrowthOptions growth =
        PlanGrowth(settings, effort * std::clamp(panels / kPanelsPerBudget, 1.0, 2.5));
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

Grown GrowKeypoints(const KeypointMatches& found, const Scene& first, const Scene& second,
                    const Options& settings) {
  // The matches have already chosen the seeds, so few need to be tried.
  constexpr std::size_t kSeedsTried = 40;
  constexpr double kEffort = 0.25;
  Grown grown;
  GrowAll(Examine(SeedsOfMatches(found.matches, kSeedsTried, found.negatives != nullptr), first,
                  second),
          0, PlanGrowth(settings, kEffort), grown.pairs, grown.growth);
  return grown;
}

}  // namespace copymove
