#include "detector/search/search.h"

#include "detector/search/sparse_search.h"

namespace copymove {
namespace {

// The thorough preset tries so many times as much.
constexpr double kThoroughEffort = 3;
// A stain is one of up to four searches of an image, and gets this share.
constexpr double kStainEffort = 0.4;
// A piece is sought in a layer of at most so many pixels, where it has at most the second.
constexpr double kPieceSearchPixels = 6e5;
constexpr double kPiecePixels = 1.2e4;

}  // namespace

SearchOptions PlanSearch(const Scene& scene, Preset preset) {
  return {PlanPasses(scene, preset), (preset == Preset::kThorough ? kThoroughEffort : 1) *
                                         (scene.channel >= 0 ? kStainEffort : 1)};
}

int StepsOf(const SearchOptions& options) {
  int steps = 1;
  for (const Pass& pass : options.passes) steps += StepsOf(pass);
  return steps;
}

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

void Search(const Scene& first, const Scene& second, const SearchOptions& options,
            const Options& settings, Stages& stages,
            const std::function<void(std::vector<Seed>)>& take) {
  for (const Pass& pass : options.passes) DenseSearch(first, second, pass, settings, stages, take);
  std::vector<Seed> seeds = SparseSearch(first, second, options.effort, settings.seed);
  stages.Spent(&StageSeconds::keypoints);
  take(std::move(seeds));
  stages.Finished(&StageSeconds::postprocessing);
}

}  // namespace copymove
