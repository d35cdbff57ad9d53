#include "detector/search/patches.h"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <opencv2/imgproc.hpp>
#include <span>
#include "detector/geometry/fitting.h"

namespace copymove {
namespace {

// In samples. Tiles let threads share the work, and keep a patch from drifting across a smooth
// area.
constexpr int kTileSide = 48;
// In pixels: how far offsets may bend from a straight line over three samples.
constexpr int kMaxBend = 2;
constexpr std::size_t kMinSamples = 2;
// A patch up to this size also needs the neighbours that made it smooth, to fix its map.
constexpr std::size_t kSmallPatch = 16;
const std::array<cv::Point, 4> kAdjacent = {{{1, 0}, {-1, 0}, {0, 1}, {0, -1}}};

class SampledField {
 public:
  SampledField(const OffsetField& field, int pitch) : field_(field), pitch_(pitch) {}

  // The samples that have a neighbour on every side.
  [[nodiscard]] cv::Rect Inner() const {
    return {1, 1, (field_.dx.cols - 1) / pitch_ - 1, (field_.dx.rows - 1) / pitch_ - 1};
  }

  [[nodiscard]] Correspondence At(cv::Point sample) const {
    const cv::Point entry = sample * pitch_;
    const cv::Point block = entry * field_.step;
    return {block, block + cv::Point(field_.dx(entry), field_.dy(entry))};
  }

  [[nodiscard]] cv::Mat1b SmoothIn(const cv::Rect& tile) const {
    cv::Mat1b smooth(tile.size());
    const auto down = static_cast<std::ptrdiff_t>(pitch_ * field_.dx.step1());
    const auto bend = [&](const std::int16_t* v) {
      const auto along = [&](std::ptrdiff_t step) {
        return std::abs(v[-step] + v[step] - 2 * v[0]);
      };
      return std::max(along(pitch_), along(down));
    };
    for (int y = 0; y < tile.height; ++y) {
      const std::int16_t* dx = &field_.dx((tile.y + y) * pitch_, tile.x * pitch_);
      const std::int16_t* dy = &field_.dy((tile.y + y) * pitch_, tile.x * pitch_);
      std::uint8_t* out = smooth[y];
      for (int x = 0; x < tile.width; ++x, dx += pitch_, dy += pitch_) {
        out[x] = std::max(bend(dx), bend(dy)) <= kMaxBend && *dx != patchmatch::kNoMatch ? 255 : 0;
      }
    }
    return smooth;
  }

 private:
  const OffsetField& field_;
  int pitch_;
};

std::vector<Patch> PatchesIn(const SampledField& field, const cv::Rect& tile) {
  cv::Mat1w labels;
  std::vector<std::size_t> sizes(cv::connectedComponents(field.SmoothIn(tile), labels, 4, CV_16U));
  for (const std::uint16_t label : std::span(labels[0], labels.total())) ++sizes[label];
  sizes[0] = 0;
  std::vector<Patch> patches(sizes.size());
  for (int y = 0; y < tile.height; ++y) {
    for (int x = 0; x < tile.width; ++x) {
      const int label = labels(y, x);
      if (sizes[label] < kMinSamples) continue;
      const bool is_small = sizes[label] <= kSmallPatch;
      Patch& patch = patches[label];
      patch.reserve(is_small ? 3 * sizes[label] + 2 : sizes[label]);
      const cv::Point sample = tile.tl() + cv::Point(x, y);
      patch.push_back(field.At(sample));
      for (const cv::Point step : std::span(kAdjacent).first(is_small ? 4 : 0)) {
        if (!tile.contains(sample + step) || labels(y + step.y, x + step.x) != label)
          patch.push_back(field.At(sample + step));
      }
    }
  }
  std::erase_if(patches, [](const Patch& patch) { return patch.empty(); });
  return patches;
}

}  // namespace

std::vector<Patch> CoherentPatches(const OffsetField& field, int pitch) {
  const SampledField sampled(field, pitch);
  const cv::Rect inner = sampled.Inner();
  std::vector<cv::Rect> tiles;
  for (int y = inner.y; y < inner.br().y; y += kTileSide) {
    for (int x = inner.x; x < inner.br().x; x += kTileSide) {
      tiles.push_back(cv::Rect(x, y, kTileSide, kTileSide) & inner);
    }
  }
  std::vector<std::vector<Patch>> found(tiles.size());
  tbb::parallel_for(std::size_t{0}, tiles.size(),
                    [&](std::size_t i) { found[i] = PatchesIn(sampled, tiles[i]); });
  std::vector<Patch> patches;
  for (std::vector<Patch>& some : found) std::ranges::move(some, std::back_inserter(patches));
  return patches;
}

}  // namespace copymove
