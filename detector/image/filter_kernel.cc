#include "detector/image/filter_kernel.h"

#include <algorithm>
#include <vector>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "detector/image/filter_kernel.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace copymove::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

// out[x] is the weighted sum of taps[k][x], with k from -radius to radius.
template <class Tag>
HWY_INLINE void Combine(Tag tag, const float* const* taps, std::span<const float> weights,
                        int count, float* HWY_RESTRICT out) {
  const int lanes = static_cast<int>(hn::Lanes(tag));
  const int radius = static_cast<int>(weights.size()) - 1;
  for (int next = 0; next < count; next += lanes) {
    // The last vector overlaps the one before it.
    const int x = std::min(next, count - lanes);
    auto sum = hn::Mul(hn::Set(tag, weights[0]), hn::LoadU(tag, taps[0] + x));
    for (int k = 1; k <= radius; ++k) {
      const auto both = hn::Add(hn::LoadU(tag, taps[k] + x), hn::LoadU(tag, taps[-k] + x));
      sum = hn::MulAdd(hn::Set(tag, weights[k]), both, sum);
    }
    hn::StoreU(sum, tag, out + x);
  }
}

void CombineRow(const float* const* taps, std::span<const float> weights, int count, float* out) {
  const hn::CappedTag<float, 16> wide;
  if (count >= static_cast<int>(hn::Lanes(wide))) {
    Combine(wide, taps, weights, count, out);
  } else {
    Combine(hn::CappedTag<float, 1>(), taps, weights, count, out);
  }
}

void FilterWindow(const PlaneWindow& w, std::span<const float> weights, float* out) {
  const int radius = static_cast<int>(weights.size()) - 1;
  const int left = std::min(w.left, radius);
  const int right = std::min(w.right, radius);
  std::vector<float> line(w.width + 2 * radius);
  std::vector<const float*> rows(2 * radius + 1);
  std::vector<const float*> columns(2 * radius + 1);
  for (int k = 0; k <= 2 * radius; ++k) columns[k] = &line[k];
  float* const begin = &line[radius - left];
  float* const end = begin + left + w.width + right;
  for (int y = 0; y < w.height; ++y) {
    for (int k = -radius; k <= radius; ++k) {
      const int row = std::clamp(y + k, -w.above, w.height + w.below - 1);
      rows[k + radius] = w.pixels + row * w.stride - left;
    }
    CombineRow(&rows[radius], weights, left + w.width + right, begin);
    std::fill(line.data(), begin, *begin);
    std::fill(end, line.data() + line.size(), end[-1]);
    CombineRow(&columns[radius], weights, w.width, out + std::ptrdiff_t{y} * w.width);
  }
}

}  // namespace copymove::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace copymove {

HWY_EXPORT(FilterWindow);

void FilterSymmetric(const PlaneWindow& window, std::span<const float> weights, float* out) {
  HWY_DYNAMIC_DISPATCH(FilterWindow)(window, weights, out);
}

}  // namespace copymove
#endif
