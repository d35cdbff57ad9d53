#include "detector/image/resample_kernel.h"

#include <algorithm>
#include <array>
#include <vector>

#include "ann/large_buffer.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "detector/image/resample_kernel.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace copymove::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

constexpr int kTaps = 4;
constexpr int kSteps = 128;
// Of repeated pixels round the window: a place further out than 1 reads the same as at 1.
constexpr int kPadding = 3;

// Keys's cubic with a = -0.75, for each fraction of a pixel.
constexpr std::array<std::array<float, kTaps>, kSteps> kWeights = [] {
  constexpr float kA = -0.75F;
  const auto inner = [](float t) { return ((kA + 2) * t - (kA + 3)) * t * t + 1; };
  const auto outer = [](float t) { return kA * (((t - 5) * t + 8) * t - 4); };
  std::array<std::array<float, kTaps>, kSteps> weights{};
  for (int i = 0; i < kSteps; ++i) {
    const float t = static_cast<float>(i) / kSteps;
    weights[i] = {outer(1 + t), inner(t), inner(1 - t), outer(2 - t)};
  }
  return weights;
}();

// Where each pixel of a row comes from along one axis, in steps from the first tap's least place.
void Places(const double* axis, const double* depth, int y, int limit, std::vector<int>& places) {
  const hn::CappedTag<float, 16> tag;
  const auto line = [&](const double* row) {
    return std::array{static_cast<float>(row[0]), static_cast<float>(row[1] * y + row[2])};
  };
  const auto [step, start] = line(axis);
  const auto [depth_step, depth_start] = line(depth);
  for (std::size_t x = 0; x < places.size(); x += hn::Lanes(tag)) {
    const auto along = hn::Iota(tag, x);
    const auto place =
        hn::Div(hn::MulAdd(along, hn::Set(tag, step), hn::Set(tag, start)),
                hn::MulAdd(along, hn::Set(tag, depth_step), hn::Set(tag, depth_start)));
    const hn::RebindToSigned<decltype(tag)> whole;
    const auto steps = hn::ConvertTo(
        whole,
        hn::MulAdd(place, hn::Set(tag, kSteps), hn::Set(tag, (kPadding - 1) * kSteps + 0.5F)));
    hn::StoreU(hn::Min(hn::Max(steps, hn::Set(whole, kSteps)),
                       hn::Set(whole, (limit + kPadding - 1) * kSteps)),
               whole, &places[x]);
  }
}

void ResampleAll(const PlaneWindow& w, const double* warp, int width, int height, float* out) {
  const std::ptrdiff_t stride = w.width + 2 * kPadding;
  std::vector<int> columns((width + 15) / 16 * 16);
  std::vector<int> rows(columns.size());
  // Only the rows that are read are filled in. Under an affine map, the corners tell which.
  int first = 0;
  int end = w.height + 2 * kPadding;
  if (warp[6] == 0 && warp[7] == 0 && width > 0) {
    std::array<int, 4> corners{};
    for (const int i : {0, 2}) {
      Places(warp + 3, warp + 6, i / 2 * (height - 1), w.height, rows);
      corners[i] = rows[0] / kSteps;
      corners[i + 1] = rows[width - 1] / kSteps;
    }
    first = std::max(first, std::ranges::min(corners) - 1);
    end = std::min(end, std::ranges::max(corners) + kTaps + 1);
  }
  LargeBuffer<float> padded(stride * (end - first));
  for (int y = first; y < end; ++y) {
    const float* from = w.pixels + std::clamp(y - kPadding, 0, w.height - 1) * w.stride;
    std::fill_n(
        std::copy_n(from, w.width, std::fill_n(&padded[(y - first) * stride], kPadding, from[0])),
        kPadding, from[w.width - 1]);
  }
  const hn::CappedTag<float, kTaps> tag;
  // A map that overflows has no order.
  const int last = (end - first - kTaps + 1) * kSteps - 1;
  for (int y = 0; y < height; ++y) {
    Places(warp, warp + 6, y, w.width, columns);
    Places(warp + 3, warp + 6, y, w.height, rows);
    for (int x = 0; x < width; ++x) {
      const auto column = static_cast<unsigned>(columns[x]);
      const auto row = static_cast<unsigned>(std::clamp(rows[x] - first * kSteps, 0, last));
      const float* corner = &padded[row / kSteps * stride + column / kSteps];
      const float* down = kWeights[row % kSteps].data();
      auto sum = hn::Zero(tag);
      for (std::size_t i = 0; i < kTaps; i += hn::Lanes(tag)) {
        auto part = hn::Mul(hn::Set(tag, down[0]), hn::LoadU(tag, corner + i));
        for (int k = 1; k < kTaps; ++k)
          part = hn::MulAdd(hn::Set(tag, down[k]), hn::LoadU(tag, corner + k * stride + i), part);
        sum = hn::MulAdd(part, hn::LoadU(tag, &kWeights[column % kSteps][i]), sum);
      }
      *out++ = hn::GetLane(hn::SumOfLanes(tag, sum));
    }
  }
}

// Pairs of neighbours are copied out one by one, which takes half the time of gathering them.
void InterpolateAll(const PlaneWindow& w, const float* xs, const float* ys, int count, float* out) {
  constexpr int kChunk = 8 * kInterpolatedRun;
  const hn::CappedTag<float, kInterpolatedRun> tag;
  const hn::RebindToSigned<decltype(tag)> whole;
  const int lanes = static_cast<int>(hn::Lanes(tag));
  const auto stride = hn::Set(whole, static_cast<int>(w.stride));
  HWY_ALIGN std::array<int, kChunk> places;
  HWY_ALIGN std::array<std::array<float, 2 * std::size_t{kChunk}>, 2> pairs;
  for (; count > 0; count -= kChunk, xs += kChunk, ys += kChunk, out += kChunk) {
    const int size = std::min(count, kChunk);
    for (int i = 0; i < size; i += lanes) {
      hn::Store(hn::Add(hn::Mul(hn::ConvertTo(whole, hn::LoadU(tag, ys + i)), stride),
                        hn::ConvertTo(whole, hn::LoadU(tag, xs + i))),
                whole, &places[i]);
    }
    for (int i = 0; i < size; ++i) {
      hwy::CopyBytes<8>(w.pixels + places[i], &pairs[0][2 * i]);
      hwy::CopyBytes<8>(w.pixels + places[i] + w.stride, &pairs[1][2 * i]);
    }
    for (int i = 0; i < size; i += lanes) {
      const auto between = [&](auto from, auto to, const float* at) HWY_ATTR {
        const auto place = hn::LoadU(tag, at + i);
        const auto part = hn::Sub(place, hn::ConvertTo(tag, hn::ConvertTo(whole, place)));
        return hn::MulAdd(part, hn::Sub(to, from), from);
      };
      const auto along = [&](int row) HWY_ATTR {
        auto left = hn::Zero(tag);
        auto right = left;
        hn::LoadInterleaved2(tag, &pairs[row][2 * i], left, right);
        return between(left, right, xs);
      };
      hn::StoreU(between(along(0), along(1), ys), tag, out + i);
    }
  }
}

}  // namespace copymove::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace copymove {

HWY_EXPORT(ResampleAll);
HWY_EXPORT(InterpolateAll);

void InterpolateAt(const PlaneWindow& window, const float* x, const float* y, int count,
                   float* out) {
  HWY_DYNAMIC_DISPATCH(InterpolateAll)(window, x, y, count, out);
}

void ResampleCubic(const PlaneWindow& window, const double* warp, int width, int height,
                   float* out) {
  HWY_DYNAMIC_DISPATCH(ResampleAll)(window, warp, width, height, out);
}

}  // namespace copymove
#endif
