#include "detector/published/disc_kernels.h"

#include <array>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "detector/published/disc_kernels.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace copymove::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

// How far row y of a disc reaches to each side.
constexpr int Reach(int radius, int y) {
  int x = 0;
  while ((x + 1) * (x + 1) + y * y <= radius * radius) ++x;
  return x;
}

// The sum over a disc of x to the power 0 or 2.
constexpr int DiscSum(int radius, bool squared) {
  int sum = 0;
  for (int y = -radius; y <= radius; ++y) {
    for (int x = -Reach(radius, y); x <= Reach(radius, y); ++x) sum += squared ? x * x : 1;
  }
  return sum;
}

constexpr int kMedianCount = DiscSum(kMedianRadius, false);

struct Network {
  std::array<std::array<int, 2>, 512> comparators{};
  int size = 0;
};

// Batcher's odd-even merge sort. Once it is unrolled, the compiler drops every step that does not
// lead to the middle value.
constexpr Network kSort = [] {
  Network network;
  for (int p = 1; p < kMedianCount; p *= 2) {
    for (int k = p; k >= 1; k /= 2) {
      for (int j = k % p; j + k < kMedianCount; j += 2 * k) {
        for (int i = j; i < j + k && i + k < kMedianCount; ++i) {
          if (i / (2 * p) == (i + k) / (2 * p)) network.comparators[network.size++] = {i, i + k};
        }
      }
    }
  }
  return network;
}();

template <int kRadius, int kY = -kRadius, class Visit>
HWY_INLINE void ForEachDiscRow(const Visit& visit) {
  visit(kY, std::integral_constant<int, Reach(kRadius, kY)>());
  if constexpr (kY < kRadius) ForEachDiscRow<kRadius, kY + 1>(visit);
}

void MedianRow(const std::int16_t* centre, std::ptrdiff_t stride, int width, std::int16_t* out) {
  const hn::CappedTag<std::int16_t, kRowOverrun> d;
  for (int x = 0; x < width; x += hn::MaxLanes(d)) {
    std::array<hn::Vec<decltype(d)>, kMedianCount> values;
    int count = 0;
    ForEachDiscRow<kMedianRadius>([&](int y, auto reach) HWY_ATTR {
      constexpr int kReach = decltype(reach)::value;
#pragma GCC unroll 16
      for (int i = -kReach; i <= kReach; ++i)
        values[count++] = hn::LoadU(d, centre + y * stride + x + i);
    });
#pragma GCC unroll 512
    for (int step = 0; step < kSort.size; ++step) {
      auto& low = values[kSort.comparators[step][0]];
      auto& high = values[kSort.comparators[step][1]];
      const auto least = hn::Min(low, high);
      high = hn::Max(low, high);
      low = least;
    }
    hn::StoreU(values[kMedianCount / 2], d, out + x);
  }
}

void FitErrorRow(const float* centre, std::ptrdiff_t stride, int width, float* error) {
  const hn::CappedTag<float, kRowOverrun> d;
  constexpr float kCount = DiscSum(kFitRadius, false);
  constexpr float kSpread = DiscSum(kFitRadius, true);
  for (int x = 0; x < width; x += hn::MaxLanes(d)) {
    // Relative to the centre, values are small wherever the error is, so floats stay exact enough.
    const auto origin = hn::LoadU(d, centre + x);
    auto sum = hn::Zero(d);
    auto along_x = sum;
    auto along_y = sum;
    auto energy = sum;
    ForEachDiscRow<kFitRadius>([&](int y, auto reach) HWY_ATTR {
      constexpr int kReach = decltype(reach)::value;
      const float* row = centre + y * stride + x;
      auto row_sum = hn::Sub(hn::LoadU(d, row), origin);
      auto row_energy = hn::Mul(row_sum, row_sum);
      auto row_along_x = hn::Zero(d);
#pragma GCC unroll 8
      for (int i = 1; i <= kReach; ++i) {
        const auto right = hn::Sub(hn::LoadU(d, row + i), origin);
        const auto left = hn::Sub(hn::LoadU(d, row - i), origin);
        row_sum = hn::Add(row_sum, hn::Add(right, left));
        row_energy = hn::MulAdd(right, right, hn::MulAdd(left, left, row_energy));
        row_along_x =
            hn::MulAdd(hn::Set(d, static_cast<float>(i)), hn::Sub(right, left), row_along_x);
      }
      sum = hn::Add(sum, row_sum);
      energy = hn::Add(energy, row_energy);
      along_x = hn::Add(along_x, row_along_x);
      along_y = hn::MulAdd(hn::Set(d, static_cast<float>(y)), row_sum, along_y);
    });
    const auto slopes = hn::MulAdd(along_x, along_x, hn::Mul(along_y, along_y));
    energy = hn::NegMulAdd(hn::Mul(sum, sum), hn::Set(d, 1 / kCount), energy);
    energy = hn::NegMulAdd(slopes, hn::Set(d, 1 / kSpread), energy);
    hn::StoreU(hn::Add(hn::LoadU(d, error + x), energy), d, error + x);
  }
}

}  // namespace copymove::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace copymove {

HWY_EXPORT(MedianRow);
HWY_EXPORT(FitErrorRow);

void DiscMedianRow(const std::int16_t* centre, std::ptrdiff_t stride, int width,
                   std::int16_t* out) {
  HWY_DYNAMIC_DISPATCH(MedianRow)(centre, stride, width, out);
}

void AddFitErrorRow(const float* centre, std::ptrdiff_t stride, int width, float* error) {
  HWY_DYNAMIC_DISPATCH(FitErrorRow)(centre, stride, width, error);
}

}  // namespace copymove
#endif
