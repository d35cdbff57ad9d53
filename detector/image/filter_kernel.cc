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

template <class Tag>
HWY_INLINE hn::Vec<Tag> Both(Tag tag, const float* one, const float* other, int x) {
  return hn::Add(hn::LoadU(tag, one + x), hn::LoadU(tag, other + x));
}

// out[x] is the weighted sum of taps[k][x], with k from -radius to radius.
template <class Tag>
HWY_INLINE void Combine(Tag tag, const float* const* taps, std::span<const float> weights,
                        int count, float* HWY_RESTRICT out) {
  const int lanes = static_cast<int>(hn::Lanes(tag));
  const int radius = static_cast<int>(weights.size()) - 1;
  int next = 0;
  // Four sums at once hide the latency of each, and share the weights and the rows' addresses.
  for (; next + 4 * lanes <= count; next += 4 * lanes) {
    const auto centre = hn::Set(tag, weights[0]);
    const float* middle = taps[0] + next;
    auto first = hn::Mul(centre, hn::LoadU(tag, middle));
    auto second = hn::Mul(centre, hn::LoadU(tag, middle + lanes));
    auto third = hn::Mul(centre, hn::LoadU(tag, middle + 2 * lanes));
    auto fourth = hn::Mul(centre, hn::LoadU(tag, middle + 3 * lanes));
    for (int k = 1; k <= radius; ++k) {
      const auto weight = hn::Set(tag, weights[k]);
      const float* after = taps[k] + next;
      const float* before = taps[-k] + next;
      first = hn::MulAdd(weight, Both(tag, after, before, 0), first);
      second = hn::MulAdd(weight, Both(tag, after, before, lanes), second);
      third = hn::MulAdd(weight, Both(tag, after, before, 2 * lanes), third);
      fourth = hn::MulAdd(weight, Both(tag, after, before, 3 * lanes), fourth);
    }
    hn::StoreU(first, tag, out + next);
    hn::StoreU(second, tag, out + next + lanes);
    hn::StoreU(third, tag, out + next + 2 * lanes);
    hn::StoreU(fourth, tag, out + next + 3 * lanes);
  }
  for (; next < count; next += lanes) {
    // The last vector overlaps the one before it.
    const int x = std::min(next, count - lanes);
    auto sum = hn::Mul(hn::Set(tag, weights[0]), hn::LoadU(tag, taps[0] + x));
    for (int k = 1; k <= radius; ++k) {
      sum = hn::MulAdd(hn::Set(tag, weights[k]), Both(tag, taps[k], taps[-k], x), sum);
    }
    hn::StoreU(sum, tag, out + x);
  }
}

void CombineRow(const float* const* taps, std::span<const float> weights, int count, float* out) {
  const hn::CappedTag<float, 8> wide;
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
