#include "detector/search/dense_search.h"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <cmath>
#include <opencv2/imgproc.hpp>
#include <optional>

#include "detector/image/filters.h"
#include "detector/search/patches.h"

namespace copymove {
namespace {

// Growth needs only a corner of each copy, so above this many pixels it is given a field of every
// second block, for a quarter of the work.
constexpr double kMaxDensePixels = 1.5e6;
constexpr double kVeryLargePixels = 4e6;
// The standard preset's extra passes run on layers of at most so many pixels.
constexpr double kRetonedPixels = 3e5;
constexpr double kSmallImagePixels = 5e5;
constexpr double kTinyImagePixels = 2e5;
constexpr double kRescaledPixels = 1e6;
constexpr double kGrainPixels = 2.5e6;
// Features hold from about 80 % to 120 %; a small patch's first fit can be some way off.
constexpr double kMaxScale = 1.6;
constexpr double kMaxStretch = 1.8;
constexpr std::size_t kLeastPatches = 600;
constexpr std::size_t kBlocksPerPatch = 600;
// A small field gives at most one patch for so many blocks.
constexpr std::size_t kBlocksPerFewPatches = 120;
constexpr int kMinSeedPoints = 96;
constexpr int kMaxSeedPoints = 384;

// A grey plane, and the map from its pixels to the image's.
struct Sized {
  cv::Mat1f grey;
  Affine to_image;
};

Sized SizedTo(const Scene& scene, int layer, double scale, bool levelled) {
  for (; scale <= 0.5 && layer < scene.Coarsest(); scale *= 2) ++layer;
  const double pixel = (1 << layer) / scale;
  const double shift = (pixel - (1 << layer)) / 2;
  const cv::Mat1f grey = levelled ? Levelled(scene, layer) : scene.layers[layer].grey;
  Sized sized{grey, {pixel, 0, shift, 0, pixel, shift}};
  if (scale < 1) {
    sized.grey = cv::Mat1f();
    cv::resize(grey, sized.grey, {}, scale, scale, cv::INTER_AREA);
  }
  return sized;
}

// The texture at one contrast everywhere, which is all that a healing brush keeps of a smooth
// place.
cv::Mat1f Grain(const cv::Mat1f& grey) {
  constexpr float kContrast = 25;
  constexpr float kFaintEnergy = 0.1F;
  const cv::Mat1f texture = Texture(grey);
  return PerPixel(
      [](float value, float energy) {
        return 128 + kContrast * value / std::sqrt(energy + kFaintEnergy);
      },
      texture, LocalMean(Square(texture), 7));
}

FeatureMap Describe(const cv::Mat1f& grey, const Pass& pass, const Options& settings) {
  FeatureMap features =
      ZernikeFeatures(pass.grain ? Grain(grey) : grey, pass.block_size, settings.features);
  if (pass.tone_free) NormaliseTone(features);
  return features;
}

// A large image's index holds only some of its blocks. Where their pitch and that of the queries
// have no common factor, a copy still has queries whose exact match is among them.
cv::Size IndexPitch(cv::Size blocks, const Options& settings) {
  const int pixels = blocks.area();
  if (settings.subsample % 2 == 0 || pixels <= kMaxDensePixels) return {1, 1};
  return {pixels > kVeryLargePixels ? 4 : 2, 2};
}

OffsetField MatchBlocks(const FeatureMap& source, const Matcher& matcher, int step,
                        Stages& stages) {
  OffsetField field = matcher.Initialize(source, step);
  stages.Finished(&StageSeconds::initialization);
  matcher.Propagate(source, field);
  stages.Finished(&StageSeconds::patchmatch);
  return field;
}

std::optional<Seed> SeedOf(const Patch& patch, int block_size, int step, const Sized& source,
                           const Sized& target) {
  const std::optional<Affine> of_corners = FitAffine(patch);
  if (!of_corners) return std::nullopt;
  const Pose pose = PoseOf(*of_corners);
  if (pose.scale > kMaxScale || pose.scale < 1 / kMaxScale || pose.stretch > kMaxStretch) {
    return std::nullopt;
  }
  const cv::Point2d centre((block_size - 1) / 2.0, (block_size - 1) / 2.0);
  const Affine map = Compose(Translation(centre), Compose(*of_corners, Translation(-centre)));
  const double pixel = source.to_image(0, 0);
  const double side = std::sqrt(patch.size()) * kPatchPitch * step + block_size / 2.0;
  Seed seed{
      {}, Compose(target.to_image, Compose(map, Invert(source.to_image))), pixel * side, pixel};
  // They cover the middle parts of the patch's blocks.
  const std::size_t count =
      std::clamp<std::size_t>(4 * patch.size(), kMinSeedPoints, kMaxSeedPoints);
  seed.points.reserve(count);
  for (unsigned i = 0; i < count; ++i) {
    const cv::Point2d within = (EvenPoint(i) - cv::Point2f(0.5, 0.5)) * (0.75 * block_size);
    seed.points.emplace_back(
        Apply(source.to_image, patch[i * patch.size() / count].from + centre + within));
  }
  return seed;
}

// The largest patches of picture, up to a number that grows with the field.
std::vector<Patch> BestPatches(const OffsetField& field, int block_size, const Sized& source,
                               const Scene& scene) {
  std::vector<Patch> patches = CoherentPatches(field);
  std::erase_if(patches, [&](const Patch& patch) {
    const cv::Point2d centre = patch[patch.size() / 2].from + cv::Point2d(1, 1) * (block_size / 2);
    return patch.size() < 64 && !scene.IsPicture(Apply(source.to_image, centre));
  });
  const std::size_t limit = std::min(kLeastPatches, field.dx.total() / kBlocksPerFewPatches) +
                            field.dx.total() / kBlocksPerPatch;
  if (patches.size() > limit) {
    std::ranges::stable_sort(patches, std::greater(), &Patch::size);
    patches.resize(limit);
  }
  return patches;
}

}  // namespace

OffsetField PublishedSearch(const cv::Mat1f& grey, const Options& settings, Stages& stages) {
  // Only the published steps need the field smooth over the whole of a copy.
  const FeatureMap features =
      ZernikeFeatures(grey, kBlockSize, settings.features, Leak::kKeptInRings);
  stages.Finished(&StageSeconds::features);
  return MatchBlocks(features, Matcher(features, settings), 1, stages);
}

std::vector<Pass> PlanPasses(const Scene& scene, Preset preset) {
  const int retoned = scene.LayerWithin(kRetonedPixels);
  // At half size or less, noise and compression average out, and the shapes of clouds and blur
  // remain.
  const int coarse = std::min(scene.Coarsest(), std::max(retoned, 1));
  if (scene.is_stain) return {{.layer = retoned, .tone_free = true}, {.layer = coarse}};
  // Features hold over about 12 % either way, so these sizes cover copies from a quarter up.
  const std::vector<double> every_size = {1, 0.79, 0.63, 0.5, 0.4, 0.31, 0.25};
  const bool thorough = preset == Preset::kThorough;
  const auto is_within = [&](double pixels) { return scene.LayerWithin(pixels) == 0; };
  std::vector<Pass> passes = {{}, {.layer = retoned, .tone_free = true}};
  if (thorough || is_within(kGrainPixels)) passes.push_back({.tone_free = true, .grain = true});
  if (coarse > retoned) passes.push_back({.layer = coarse});
  // Keypoints find rescaled copies, but a small image's shrunken copy may hold none.
  if (is_within(kRescaledPixels)) passes[0].scales = {1, 0.5};
  if (is_within(kSmallImagePixels)) passes[0].scales = {1, 0.79, 0.5, 0.4, 0.31};
  if (is_within(kTinyImagePixels)) passes[0].scales = every_size;
  // In a small image a copy is often too small for one block, or for keypoints at all.
  if (thorough || is_within(kSmallImagePixels)) passes.push_back({.block_size = kSmallBlockSize});
  if (!thorough) return passes;
  // It makes every pass that the standard preset does, and more.
  if (const int rescaled = scene.LayerWithin(kVeryLargePixels); rescaled > 0)
    passes.push_back({.layer = rescaled, .scales = every_size});
  else
    passes[0].scales = every_size;
  if (is_within(kRescaledPixels)) passes[1].scales = {1, 0.79, 0.63};
  return passes;
}

void DenseSearch(const Scene& first, const Scene& second, const Pass& pass, const Options& settings,
                 Stages& stages, const std::function<void(std::vector<Seed>)>& take) {
  const auto holds_block = [&](const Sized& sized) {
    return std::min(sized.grey.cols, sized.grey.rows) >= pass.block_size;
  };
  const Sized target =
      SizedTo(second, std::min(pass.layer, second.Coarsest()), 1, pass.tone_free && !pass.grain);
  if (!holds_block(target)) return;
  const FeatureMap indexed = Describe(target.grey, pass, settings);
  stages.Finished(&StageSeconds::features);
  const Matcher matcher(indexed, settings, IndexPitch(indexed.size, settings));
  for (const double scale : pass.scales) {
    const Sized source = SizedTo(first, pass.layer, scale, pass.tone_free && !pass.grain);
    if (!holds_block(source)) continue;
    std::optional<FeatureMap> own;
    if (&first != &second || scale != 1) {
      own = Describe(source.grey, pass, settings);
      stages.Finished(&StageSeconds::features);
    }
    const int step = static_cast<double>(source.grey.total()) > kMaxDensePixels ? 2 : 1;
    const OffsetField field = MatchBlocks(own ? *own : indexed, matcher, step, stages);
    const std::vector<Patch> patches = BestPatches(field, pass.block_size, source, first);
    std::vector<Seed> seeds(patches.size());
    tbb::parallel_for(std::size_t{0}, patches.size(), [&](std::size_t i) {
      seeds[i] = SeedOf(patches[i], pass.block_size, step, source, target).value_or(Seed());
    });
    std::erase_if(seeds, [](const Seed& seed) { return seed.points.empty(); });
    take(std::move(seeds));
    stages.Finished(&StageSeconds::postprocessing);
  }
}

}  // namespace copymove
