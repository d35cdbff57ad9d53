#include "detector/search/dense_search.h"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <opencv2/imgproc.hpp>
#include <optional>

#include "detector/geometry/fitting.h"
#include "detector/image/filters.h"
#include "detector/search/patches.h"
#include "detector/search/sheet.h"

namespace copymove {
namespace {

// Above this many pixels every pass has the usual step.
constexpr double kMaxDensePixels = 1.5e6;
// One entry of the field for each query of the published subsample.
constexpr int kUsualStep = 3;
// The index of a layer of more pixels holds one block in eight, and not one in four.
constexpr double kVeryLargePixels = 4e6;
// The search without tone runs on a layer of at most so many pixels.
constexpr double kRetonedPixels = 3e5;
// Images of at most so many pixels are searched for blocks of ever more sizes.
constexpr double kRescaledPixels = 1e6;
constexpr double kSmallImagePixels = 5e5;
constexpr double kTinyImagePixels = 2e5;
// A picture of several panels is a figure if this share of it is page or drawing.
constexpr double kFigureShare = 0.05;
// The grain of a larger image is searched only by the thorough preset.
constexpr double kGrainPixels = 2.5e6;
// Features hold from about 80 % to 120 %; a small patch's first fit can be some way off.
constexpr double kMaxScale = 1.6;
constexpr double kMaxStretch = 1.8;
// A field gives a seed for each kSamplesPerPatch of its samples, and up to kLeastPatches more at
// the higher rate.
constexpr std::size_t kSamplesPerPatch = 200;
constexpr std::size_t kLeastPatches = 450;
constexpr std::size_t kSamplesPerFewPatches = 40;
// A seed is lined up on so many points.
constexpr int kMinSeedPoints = 96;
constexpr int kMaxSeedPoints = 384;

// The sheet of one layer, at some scale.
struct Sized {
  // The map to the image's pixels, round this point.
  [[nodiscard]] Warp ToImage(cv::Point2d point) const {
    const double pixel = (1 << layer) / scale;
    const double centring = (pixel - (1 << layer)) / 2;
    const cv::Point shift = sheet.ShiftAt(point / scale) * (1 << layer);
    return {pixel, 0, centring + shift.x, 0, pixel, centring + shift.y};
  }

  int layer;
  double scale;
  Sheet sheet;
  cv::Mat1f grey;
};

// Blots have their own matcher. It needs whole bands, so they are also searched as they are.
Sized SizedTo(const Scene& scene, const Pass& pass, double scale) {
  const bool with_blots =
      scale == 1 && pass.layer == 0 && !pass.tone_free && pass.block_size == kBlockSize;
  const bool levelled = pass.tone_free && !pass.grain;
  int layer = std::min(pass.layer, scene.Coarsest());
  for (; scale <= 0.5 && layer < scene.Coarsest(); ++layer) scale *= 2;
  Sized sized{layer, scale, Sheet(scene, layer, with_blots)};
  const cv::Mat1f grey =
      sized.sheet.Pack(levelled ? Levelled(scene, layer) : scene.layers[layer].grey);
  if (scale == 1)
    sized.grey = grey;
  else if (scale * std::min(grey.cols, grey.rows) >= 1)
    cv::resize(grey, sized.grey, {}, scale, scale, cv::INTER_AREA);
  return sized;
}

// The texture at one contrast everywhere, which is all that a healing brush keeps of a smooth
// place.
cv::Mat1f Grain(const cv::Mat1f& grey) {
  constexpr float kContrast = 25;
  return PerPixel([](float value) { return 128 + kContrast * value; }, Evened(Texture(grey), 7));
}

FeatureMap Describe(const cv::Mat1f& grey, const Pass& pass, const Options& settings,
                    int row_step = 1) {
  FeatureMap features = ZernikeFeatures(pass.grain ? Grain(grey) : grey, pass.block_size,
                                        settings.features, Leak::kRemoved, row_step);
  if (pass.tone_free) NormaliseTone(features);
  return features;
}

int StepOf(const Pass& pass, cv::Size size) {
  return size.area() > kMaxDensePixels ? kUsualStep : pass.step;
}

// In entries: patches are made of samples at least two blocks apart.
int SamplePitch(const OffsetField& field) { return field.step == 1 ? 2 : 1; }

// A thinned index holds only some of its blocks. Where their pitch and that of the queries
// have no common factor, a copy still has queries whose exact match is among them.
cv::Size IndexPitch(cv::Size blocks, const Pass& pass, const Options& settings) {
  if (settings.subsample % 2 == 0 || StepOf(pass, blocks) == 1) return {1, 1};
  return {blocks.area() > kVeryLargePixels ? 4 : 2, 2};
}

OffsetField MatchBlocks(const FeatureMap& source, const BlockMatcher& matcher, int step,
                        Stages& stages) {
  OffsetField field = matcher.Initialize(source, step);
  stages.Finished(&StageSeconds::initialization);
  matcher.Propagate(source, field);
  stages.Finished(&StageSeconds::patchmatch);
  return field;
}

// The patch's samples lie `spacing` blocks apart.
std::optional<Seed> SeedOf(const Patch& patch, int block_size, int spacing, const Sized& source,
                           const Sized& target) {
  const std::optional<Warp> of_corners = FitAffine(patch);
  if (!of_corners) return std::nullopt;
  const Pose pose = PoseOf(*of_corners);
  if (pose.scale > kMaxScale || pose.scale < 1 / kMaxScale || pose.stretch > kMaxStretch) {
    return std::nullopt;
  }
  const cv::Point2d centre((block_size - 1) / 2.0, (block_size - 1) / 2.0);
  const Warp map = Shift(centre) * *of_corners * Shift(-centre);
  const Correspondence& middle = patch[patch.size() / 2];
  const Warp from_source = source.ToImage(middle.from + centre);
  const double pixel = from_source(0, 0);
  const double side = std::sqrt(patch.size()) * spacing + block_size / 2.0;
  Seed seed{{}, target.ToImage(middle.to + centre) * map * from_source.inv(), pixel * side, pixel};
  // They cover the middle parts of the patch's blocks.
  const std::size_t count =
      std::clamp<std::size_t>(4 * patch.size(), kMinSeedPoints, kMaxSeedPoints);
  seed.points.reserve(count);
  for (unsigned i = 0; i < count; ++i) {
    const cv::Point2d within = (EvenPoint(i) - cv::Point2f(0.5, 0.5)) * (0.75 * block_size);
    seed.points.emplace_back(
        Apply(from_source, patch[i * patch.size() / count].from + centre + within));
  }
  return seed;
}

// The largest patches of picture, up to a number that grows with the field.
std::vector<Patch> BestPatches(const OffsetField& field, int block_size, const Sized& source,
                               const Scene& scene) {
  std::vector<Patch> patches = CoherentPatches(field, SamplePitch(field));
  std::erase_if(patches, [&](const Patch& patch) {
    const cv::Point2d centre = patch[patch.size() / 2].from + cv::Point2d(1, 1) * (block_size / 2);
    return patch.size() < 64 && !scene.IsPicture(Apply(source.ToImage(centre), centre));
  });
  const std::size_t samples = field.dx.total() / SamplePitch(field) / SamplePitch(field);
  const std::size_t limit =
      std::min(kLeastPatches, samples / kSamplesPerFewPatches) + samples / kSamplesPerPatch;
  if (patches.size() > limit) {
    std::ranges::stable_sort(patches, std::greater(), &Patch::size);
    patches.resize(limit);
  }
  return patches;
}

std::vector<Pass> Thinned(std::vector<Pass> passes, const Scene& scene) {
  // The copies in a figure's panels are as small as those in a tiny image.
  const bool is_fine = scene.size().area() <= kTinyImagePixels ||
                       (scene.panels.size() > 1 && scene.drawn_share > kFigureShare);
  for (Pass& pass : passes) pass.step = is_fine ? 2 : kUsualStep;
  return passes;
}

}  // namespace

OffsetField PublishedSearch(cv::Mat1f&& grey, const Options& settings, Stages& stages) {
  // Only the published steps need the field smooth over the whole of a copy.
  const FeatureMap features =
      ZernikeFeatures(grey, kBlockSize, settings.features, Leak::kKeptInRings);
  grey.release();
  stages.Finished(&StageSeconds::features);
  return MatchBlocks(features, BlockMatcher(features, settings), 1, stages);
}

std::vector<Pass> PlanPasses(const Scene& scene, Preset preset) {
  const int retoned = scene.LayerWithin(kRetonedPixels);
  // At half size or less, noise and compression average out, and the shapes of clouds and blur
  // remain.
  const int coarse = std::min(scene.Coarsest(), std::max(retoned, 1));
  if (scene.channel >= 0)
    return Thinned({{.layer = retoned, .tone_free = true}, {.layer = coarse}}, scene);
  // Features hold over about 12 % either way, so these sizes cover copies from a quarter up.
  const std::vector<double> every_size = {1, 0.79, 0.63, 0.5, 0.4, 0.31, 0.25};
  const bool thorough = preset == Preset::kThorough;
  const auto is_within = [&](double pixels) { return scene.LayerWithin(pixels) == 0; };
  std::vector<Pass> passes = {{}, {.layer = retoned, .tone_free = true}};
  if (thorough || is_within(kGrainPixels)) passes.push_back({.tone_free = true, .grain = true});
  if (coarse > retoned) passes.push_back({.layer = coarse});
  // Keypoints find rescaled copies, but a small image's shrunken copy may hold none.
  if (is_within(kRescaledPixels)) passes[0].scales = {1, 0.5};
  if (is_within(kSmallImagePixels)) passes[0].scales = {1, 0.5, 0.4, 0.31};
  if (is_within(kTinyImagePixels)) passes[0].scales = every_size;
  // In a small image a copy is often too small for one block, or for keypoints at all.
  if (thorough || is_within(kSmallImagePixels)) passes.push_back({.block_size = kSmallBlockSize});
  if (!thorough) return Thinned(passes, scene);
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
  const Sized target = SizedTo(second, pass, 1);
  if (!holds_block(target)) return;
  const FeatureMap indexed = Describe(target.grey, pass, settings);
  stages.Finished(&StageSeconds::features);
  const BlockMatcher matcher(indexed, settings, IndexPitch(indexed.size, pass, settings));
  for (const double scale : pass.scales) {
    const Sized source = SizedTo(first, pass, scale);
    const int step = StepOf(pass, source.grey.size());
    if (!holds_block(source)) continue;
    std::optional<FeatureMap> own;
    if (&first != &second || scale != 1) {
      own = Describe(source.grey, pass, settings, std::gcd(step, settings.subsample));
      stages.Finished(&StageSeconds::features);
    }
    const OffsetField field = MatchBlocks(own ? *own : indexed, matcher, step, stages);
    const std::vector<Patch> patches = BestPatches(field, pass.block_size, source, first);
    std::vector<Seed> seeds(patches.size());
    tbb::parallel_for(std::size_t{0}, patches.size(), [&](std::size_t i) {
      seeds[i] = SeedOf(patches[i], pass.block_size, step * SamplePitch(field), source, target)
                     .value_or(Seed());
    });
    std::erase_if(seeds, [](const Seed& seed) { return seed.points.empty(); });
    take(std::move(seeds));
    stages.Finished(&StageSeconds::postprocessing);
  }
}

}  // namespace copymove
