#include "detector/layout/convolution_kernel.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "detector/layout/convolution_kernel.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace copymove::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

void ConvolveRuns(const Convolution& layer, const float* in, std::ptrdiff_t in_step, int width,
                  float* HWY_RESTRICT out) {
  const hn::CappedTag<float, 16> tag;
  const int lanes = static_cast<int>(hn::Lanes(tag));
  const std::ptrdiff_t next = layer.stride * layer.inputs;
  const int taps = layer.side * layer.inputs;
  for (int x = 0; x < width; x += kConvolutionRun) {
    for (int channel = 0; channel < layer.outputs; channel += lanes) {
      hn::Vec<decltype(tag)> sums[kConvolutionRun];
      for (auto& sum : sums) sum = hn::LoadU(tag, layer.biases + channel);
      const float* weights = layer.weights + channel;
      for (int row = 0; row < layer.side; ++row) {
        const float* from = in + row * in_step + x * next;
        for (int tap = 0; tap < taps; ++tap, weights += layer.outputs) {
          const auto weight = hn::LoadU(tag, weights);
#pragma GCC unroll 8
          for (int i = 0; i < kConvolutionRun; ++i)
            sums[i] = hn::MulAdd(weight, hn::Set(tag, from[tap + i * next]), sums[i]);
        }
      }
#pragma GCC unroll 8
      for (int i = 0; i < kConvolutionRun; ++i)
        hn::StoreU(hn::Max(sums[i], hn::Set(tag, layer.least)), tag,
                   out + (x + i) * layer.outputs + channel);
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
