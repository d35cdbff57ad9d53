#include "detector/verification/hypotheses.h"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <cmath>
#include <optional>

#include "detector/planes.h"
#include "detector/verification/alignment.h"
#include "detector/verification/filters.h"
#include "detector/verification/patches.h"

namespace copymove {
namespace {

// Features hold from about 80 % to 120 %; a small patch's first fit can be some way off.
constexpr double kMaxScale = 1.6;
constexpr double kMaxStretch = 1.8;
constexpr int kMinSeedPoints = 128;
constexpr int kMaxSeedPoints = 512;
// Drawn things repeat exactly and often, and must not crowd out a photograph on the same page.
constexpr double kDrawnPromise = 0.1;
constexpr double kCloseMisfit = 0.01;
constexpr int kAlignmentSteps = 6;
// Nearly that of unrelated content: compression and noise leave a faint copy little more.
constexpr double kMaxMisfit = 1.8;

bool IsPlausible(const Affine& map) {
  const Pose pose = PoseOf(map);
  return pose.scale <= kMaxScale && pose.scale >= 1 / kMaxScale && pose.stretch <= kMaxStretch;
}

// Pixels spread over the middle parts of the patch's blocks.
std::vector<cv::Point> SeedPoints(const Patch& patch, int block_size) {
  const int count = std::clamp(static_cast<int>(4 * patch.size()), kMinSeedPoints, kMaxSeedPoints);
  const int margin = block_size / 8;
  const auto span = static_cast<unsigned>(block_size - 2 * margin);
  std::vector<cv::Point> points(count);
  for (unsigned i = 0; i < points.size(); ++i) {
    // Roberts's low-discrepancy sequence, in 16-bit fractions.
    const cv::Point within(static_cast<int>((i * 49472 % 65536) * span >> 16),
                           static_cast<int>((i * 37345 % 65536) * span >> 16));
    points[i] =
        cv::Point(patch[i * patch.size() / count].from) + within + cv::Point(margin, margin);
  }
  return points;
}

bool IsMostlyDrawn(const std::vector<cv::Point>& seed, const cv::Mat1f& grey) {
  const auto is_flat = [&](cv::Point p) {
    return grey(p) == grey(p.y, p.x + 1) && grey(p) == grey(p.y + 1, p.x);
  };
  return 3 * std::ranges::count_if(seed, is_flat) > std::ssize(seed);
}

std::optional<Hypothesis> Examine(const Patch& patch, int block_size, const Level& source,
                                  const Level& target) {
  const std::optional<Affine> of_corners = FitAffine(patch);
  if (!of_corners || !IsPlausible(*of_corners)) return std::nullopt;
  const cv::Point2d centre((block_size - 1) / 2.0, (block_size - 1) / 2.0);
  const Affine map = Compose(Translation(centre), Compose(*of_corners, Translation(-centre)));
  std::vector<cv::Point> seed = SeedPoints(patch, block_size);
  const Alignment aligned = Align(source.texture, target.texture, seed, map, kAlignmentSteps);
  if (aligned.misfit > kMaxMisfit || !IsPlausible(aligned.map)) return std::nullopt;

  const bool drawn = IsMostlyDrawn(seed, source.grey);
  for (cv::Point& point : seed) point = Apply(source.to_image, point);
  const double side = std::sqrt(static_cast<double>(patch.size())) * kPatchPitch + block_size / 2.0;
  const cv::Scalar mean = cv::mean(seed);
  return Hypothesis{std::move(seed),
                    {mean[0], mean[1]},
                    Compose(aligned.map, Invert(source.to_image)),
                    !drawn && aligned.misfit < kCloseMisfit,
                    (drawn ? kDrawnPromise : 1) * side * std::log(2 / (aligned.misfit + 0.01))};
}

}  // namespace

Level MakeLevel(const cv::Mat1f& grey, double scale) {
  Level level{grey, {}, Affine::eye()};
  if (scale < 1) {
    level.grey = cv::Mat1f();
    cv::resize(grey, level.grey, {}, scale, scale, cv::INTER_AREA);
    const double shift = 0.5 / scale - 0.5;
    level.to_image = {1 / scale, 0, shift, 0, 1 / scale, shift};
  }
  level.texture = LargePlane<float>(level.grey.size());
  ForEachBand(level.grey.rows, [&](cv::Range rows) {
    Texture(level.grey.rowRange(rows)).copyTo(level.texture.rowRange(rows));
  });
  return level;
}

std::vector<Hypothesis> FindHypotheses(const OffsetField& field, int block_size,
                                       const Level& source, const Level& target) {
  const std::vector<Patch> patches = CoherentPatches(field);
  std::vector<std::optional<Hypothesis>> examined(patches.size());
  tbb::parallel_for(std::size_t{0}, patches.size(), [&](std::size_t i) {
    examined[i] = Examine(patches[i], block_size, source, target);
  });
  std::vector<Hypothesis> hypotheses;
  for (std::optional<Hypothesis>& hypothesis : examined) {
    if (hypothesis) hypotheses.push_back(std::move(*hypothesis));
  }
  return hypotheses;
}

}  // namespace copymove
