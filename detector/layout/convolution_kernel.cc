#include "detector/layout/convolution_kernel.h"

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "detector/layout/convolution_kernel.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace copymove::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using Floats = hn::CappedTag<float, 16>;
using Words = hn::RebindToUnsigned<Floats>;
constexpr int kLanes = hn::MaxLanes(Floats());
// The sums that stay in registers: of so many vectors of channels, for so many pixels. The squarer
// that block is, the fewer loads a product takes.
constexpr int kVectors = kLanes < 16 ? 2 : 1;
constexpr int kPixels = kConvolutionRun / kVectors;
// In a window of up to so many rows, and values in each, zeros are skipped.
constexpr int kMostSide = 3;
constexpr int kMostTaps = 128;

// A bit for each value in a row of a window.
using Taps = std::array<std::uint64_t, kMostTaps / 64>;

// Those that are not zero for every pixel of the block. About half are, and add nothing.
HWY_INLINE Taps ActiveTaps(const float* in, int taps, std::ptrdiff_t next) {
  const Floats tag;
  Taps active{};
  for (int tap = 0; tap < taps; tap += kLanes) {
    auto any = hn::LoadU(tag, in + tap);
    for (int i = 1; i < kPixels; ++i) any = hn::Or(any, hn::LoadU(tag, in + tap + i * next));
    std::uint64_t bits = 0;
    const auto set = hn::RebindMask(tag, hn::Ne(hn::BitCast(Words(), any), hn::Zero(Words())));
    hn::StoreMaskBits(tag, set, reinterpret_cast<std::uint8_t*>(&bits));
    active[tap / 64] |= bits << tap % 64;
  }
  return active;
}

// `in` and `out` are at the block's first pixel. for_taps(row, add) calls add(tap) for the values
// in that row of the window that may count.
template <class ForTaps>
HWY_INLINE void ConvolveBlock(const Convolution& layer, const float* in, std::ptrdiff_t in_step,
                              const ForTaps& for_taps, float* HWY_RESTRICT out) {
  const Floats tag;
  const std::ptrdiff_t next = layer.stride * layer.inputs;
  const std::size_t outputs = layer.outputs;
  for (int channel = 0; channel < layer.outputs; channel += kVectors * kLanes) {
    hn::Vec<Floats> sums[kConvolutionRun];
#pragma GCC unroll 8
    for (int i = 0; i < kConvolutionRun; ++i)
      sums[i] = hn::LoadU(tag, layer.biases + channel + i % kVectors * kLanes);
    for (int row = 0; row < layer.side; ++row) {
      const float* weights = layer.weights + outputs * row * layer.side * layer.inputs + channel;
      const float* values = in + row * in_step;
      for_taps(row, [&](std::size_t tap) HWY_ATTR {
#pragma GCC unroll 8
        for (int i = 0; i < kConvolutionRun; ++i) {
          sums[i] = hn::MulAdd(hn::LoadU(tag, weights + tap * outputs + i % kVectors * kLanes),
                               hn::Set(tag, (values + i / kVectors * next)[tap]), sums[i]);
        }
      });
    }
#pragma GCC unroll 8
    for (int i = 0; i < kConvolutionRun; ++i) {
      hn::StoreU(hn::Max(sums[i], hn::Set(tag, layer.least)), tag,
                 out + i / kVectors * outputs + channel + i % kVectors * kLanes);
    }
  }
}

// Whether each window of the block holds what the one before it does, as on bare page.
HWY_INLINE bool Repeats(const Convolution& layer, const float* in, std::ptrdiff_t in_step) {
  const std::ptrdiff_t next = layer.stride * layer.inputs;
  const std::size_t bytes = sizeof(float) * ((kPixels - 1) * next + layer.side * layer.inputs);
  for (int row = 0; row < layer.side; ++row, in += in_step) {
    if (std::memcmp(in - next, in, bytes) != 0) return false;
  }
  return true;
}

HWY_FLATTEN void ConvolveRuns(const Convolution& layer, const float* in, std::ptrdiff_t in_step,
                              int width, float* out) {
  const std::ptrdiff_t next = layer.stride * layer.inputs;
  const int taps = layer.side * layer.inputs;
  const bool may_skip = layer.inputs % 16 == 0 && taps <= kMostTaps && layer.side <= kMostSide;
  for (int x = 0; x < width; x += kPixels, in += kPixels * next, out += kPixels * layer.outputs) {
    if (x > 0 && Repeats(layer, in, in_step)) {
      for (int i = 0; i < kPixels; ++i)
        std::copy_n(out - layer.outputs, layer.outputs, out + i * layer.outputs);
    } else if (may_skip) {
      std::array<Taps, kMostSide> active;
      for (int row = 0; row < layer.side; ++row)
        active[row] = ActiveTaps(in + row * in_step, taps, next);
      const auto for_active = [&](int row, const auto& add) HWY_ATTR {
        for (std::size_t word = 0; word < active[row].size(); ++word) {
          for (std::uint64_t bits = active[row][word]; bits != 0; bits &= bits - 1)
            add(64 * word + hwy::Num0BitsBelowLS1Bit_Nonzero64(bits));
        }
      };
      ConvolveBlock(layer, in, in_step, for_active, out);
    } else {
      const auto for_all = [&](int /*row*/, const auto& add) HWY_ATTR {
        for (int tap = 0; tap < taps; ++tap) add(tap);
      };
      ConvolveBlock(layer, in, in_step, for_all, out);
    }
  }
}

}  // namespace copymove::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace copymove {

HWY_EXPORT(ConvolveRuns);

void ConvolveRow(const Convolution& layer, const float* in, std::ptrdiff_t in_step, int width,
                 float* out) {
  HWY_DYNAMIC_DISPATCH(ConvolveRuns)(layer, in, in_step, width, out);
}

}  // namespace copymove
#endif
