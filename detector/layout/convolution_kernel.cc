#include "detector/layout/convolution_kernel.h"

#include <algorithm>
#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "detector/layout/convolution_kernel.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace copymove::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using Floats = hn::CappedTag<float, 16>;
constexpr int kLanes = hn::MaxLanes(Floats());
// The sums that stay in registers: of so many vectors of channels, for so many pixels. The squarer
// that block is, the fewer loads a product takes.
constexpr int kVectors = kLanes < 16 ? 2 : 1;
constexpr int kPixels = kConvolutionRun / kVectors;

// `in` and `out` are at the block's first pixel.
HWY_INLINE void ConvolveBlock(const Convolution& layer, const float* in, std::ptrdiff_t in_step,
                              int channel, float* HWY_RESTRICT out) {
  const Floats tag;
  const std::ptrdiff_t next = layer.stride * layer.inputs;
  const int taps = layer.side * layer.inputs;
  hn::Vec<Floats> sums[kConvolutionRun];
#pragma GCC unroll 8
  for (int i = 0; i < kConvolutionRun; ++i)
    sums[i] = hn::LoadU(tag, layer.biases + channel + i % kVectors * kLanes);
  const float* weights = layer.weights + channel;
  for (int row = 0; row < layer.side; ++row, in += in_step) {
    for (int tap = 0; tap < taps; ++tap, weights += layer.outputs) {
#pragma GCC unroll 8
      for (int i = 0; i < kConvolutionRun; ++i) {
        sums[i] = hn::MulAdd(hn::LoadU(tag, weights + i % kVectors * kLanes),
                             hn::Set(tag, in[tap + i / kVectors * next]), sums[i]);
      }
    }
  }
#pragma GCC unroll 8
  for (int i = 0; i < kConvolutionRun; ++i) {
    hn::StoreU(hn::Max(sums[i], hn::Set(tag, layer.least)), tag,
               out + i / kVectors * layer.outputs + channel + i % kVectors * kLanes);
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

void ConvolveRuns(const Convolution& layer, const float* in, std::ptrdiff_t in_step, int width,
                  float* out) {
  const std::ptrdiff_t next = layer.stride * layer.inputs;
  for (int x = 0; x < width; x += kPixels, in += kPixels * next, out += kPixels * layer.outputs) {
    if (x > 0 && Repeats(layer, in, in_step)) {
      for (int i = 0; i < kPixels; ++i)
        std::copy_n(out - layer.outputs, layer.outputs, out + i * layer.outputs);
    } else {
      for (int channel = 0; channel < layer.outputs; channel += kVectors * kLanes)
        ConvolveBlock(layer, in, in_step, channel, out);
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
