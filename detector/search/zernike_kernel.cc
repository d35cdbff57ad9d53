// A Zernike moment is a sum of the 28 geometric moments x^p y^q with p + q <= 6, and those nearly
// separate: the sums down a column are shared by every block that holds the column, in the few
// heights that the disc has. That takes a quarter of the multiplications of 28 folded filters.
#include "detector/search/zernike_kernel.h"

#include <algorithm>
#include <array>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "detector/search/zernike_kernel.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace copymove::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using Floats = hn::CappedTag<float, 16>;
using Vec = hn::Vec<Floats>;
constexpr Floats kFloats;
constexpr int kLanes = hn::MaxLanes(kFloats);
constexpr int kPowers = kMaxOrder + 1;
constexpr int kFeatures = kMoments.size();
// Blocks in a strip. Its column sums then fit the first-level cache.
constexpr int kStrip = 128;
constexpr int kStripColumns = kStrip + 16;

template <class T>
using ByPower = std::array<T, kPowers>;

// The coefficient of x^p y^q in a moment's polynomial, which is real for even q, else imaginary.
constexpr std::array<ByPower<ByPower<float>>, kFeatures> kCoefficients = [] {
  const auto choose = [](int n, int k) { return Factorial(n) / Factorial(k) / Factorial(n - k); };
  std::array<ByPower<ByPower<float>>, kFeatures> table{};
  for (int f = 0; f < kFeatures; ++f) {
    const Moment z = kMoments[f];
    for (int s = 0, half = (z.n - z.m) / 2; s <= half; ++s) {
      // The terms of (x^2 + y^2)^(half - s) times those of (x + iy)^m.
      for (int j = 0; j <= half - s; ++j) {
        for (int k = 0; k <= z.m; ++k) {
          const int q = 2 * j + k;
          table[f][z.n - 2 * s - q][q] +=
              static_cast<float>(RadialCoefficient(z, s) * choose(half - s, j) * choose(z.m, k) *
                                 (k % 4 < 2 ? 1 : -1));
        }
      }
    }
  }
  return table;
}();

// One quarter of the disc, by steps from its centre.
template <int kRadius>
struct Disc {
  constexpr Disc() {
    for (int i = 0; i < kRadius; ++i) {
      const double x = DiscCoordinate(kRadius + i, 2 * kRadius);
      double power = 1;
      for (int p = 0; p < kPowers; ++p, power *= x) powers[i][p] = static_cast<float>(power);
      while (InDisc(x, DiscCoordinate(kRadius + heights[i], 2 * kRadius))) ++heights[i];
      is_height[heights[i] - 1] = true;
    }
    for (int f = 1; f < kFeatures; ++f) means[f] = static_cast<float>(Sum(f) / Sum(0));
  }

  // Of a moment's polynomial over the disc, up to a factor of four.
  [[nodiscard]] constexpr double Sum(int f) const {
    double sum = 0;
    for (int i = 0; i < kRadius; ++i) {
      for (int j = 0; j < heights[i]; ++j) {
        for (int p = 0; p < kPowers; p += 2) {
          for (int q = 0; q < kPowers; q += 2) {
            sum += double{kCoefficients[f][p][q]} * powers[i][p] * powers[j][q];
          }
        }
      }
    }
    return sum;
  }

  std::array<ByPower<float>, kRadius> powers{};
  std::array<int, kRadius> heights{};
  std::array<bool, kRadius> is_height{};
  std::array<float, kFeatures> means{};
};

template <int kRadius>
class StripFeatures {
 public:
  explicit StripFeatures(Leak leak) {
    for (int f = 0; f < kFeatures; ++f) {
      weights_[f] = static_cast<float>(MomentWeight(kMoments[f], 2 * kRadius));
      means_[f] = SubtractsMean(kMoments[f], leak) ? kDisc.means[f] : 0;
    }
  }

  // Reads up to kStripColumns pixels from each row of `grey`, and writes kStrip blocks, of which
  // the first `count` are right.
  HWY_NOINLINE HWY_FLATTEN void Compute(const float* grey, std::size_t stride, int count,
                                        std::int16_t* out) {
    for (int x = 0; x < count + 2 * kRadius; x += kLanes) SumColumns(grey + x, stride, x);
    for (int x = 0; x < count; x += kLanes) StoreMagnitudes(GeometricMoments(x), x);
    Interleave(out);
  }

 private:
  static constexpr Disc<kRadius> kDisc{};

  // A sum over the steps from the centre, once it has the term of this step and power.
  static HWY_INLINE Vec WithTerm(Vec sum, int step, int power, Vec value) {
    const Vec weight = hn::Set(kFloats, kDisc.powers[step][power]);
    if (step == 0) return power == 0 ? value : hn::Mul(weight, value);
    return power == 0 ? hn::Add(value, sum) : hn::MulAdd(weight, value, sum);
  }

  HWY_INLINE void SumColumns(const float* grey, std::size_t stride, int x) {
    ByPower<Vec> sums;
    sums.fill(hn::Zero(kFloats));
#pragma GCC unroll 8
    for (int j = 0; j < kRadius; ++j) {
      const Vec below = hn::LoadU(kFloats, grey + (kRadius + j) * stride);
      const Vec above = hn::LoadU(kFloats, grey + (kRadius - 1 - j) * stride);
      const std::array<Vec, 2> folded = {hn::Add(below, above), hn::Sub(below, above)};
#pragma GCC unroll 7
      for (int q = 0; q < kPowers; ++q) {
        sums[q] = WithTerm(sums[q], j, q, folded[q % 2]);
        if (kDisc.is_height[j]) hn::Store(sums[q], kFloats, &columns_[j][q][x]);
      }
    }
  }

  [[nodiscard]] HWY_INLINE ByPower<ByPower<Vec>> GeometricMoments(int x) const {
    ByPower<ByPower<Vec>> moments{};
#pragma GCC unroll 7
    for (int q = 0; q < kPowers; ++q) {
#pragma GCC unroll 8
      for (int i = 0; i < kRadius; ++i) {
        const float* centre = &columns_[kDisc.heights[i] - 1][q][x + kRadius];
        const Vec right = hn::LoadU(kFloats, centre + i);
        const Vec left = hn::LoadU(kFloats, centre - 1 - i);
        const std::array<Vec, 2> folded = {hn::Add(right, left), hn::Sub(right, left)};
#pragma GCC unroll 7
        for (int p = 0; p < kPowers - q; ++p) {
          moments[p][q] = WithTerm(moments[p][q], i, p, folded[p % 2]);
        }
      }
    }
    return moments;
  }

  // In the lower half of each lane.
  template <int kFeature>
  HWY_INLINE hn::Vec<hn::RebindToSigned<Floats>> Magnitude(const ByPower<ByPower<Vec>>& moments) {
    constexpr Moment kMoment = kMoments[kFeature];
    std::array<Vec, 2> parts = {hn::Mul(hn::Set(kFloats, -means_[kFeature]), moments[0][0]),
                                hn::Zero(kFloats)};
#pragma GCC unroll 7
    for (int q = 0; q <= kMoment.n; ++q) {
#pragma GCC unroll 7
      for (int p = 0; p <= kMoment.n - q; ++p) {
        if (const float coefficient = kCoefficients[kFeature][p][q]; coefficient != 0) {
          parts[q % 2] = hn::MulAdd(hn::Set(kFloats, coefficient), moments[p][q], parts[q % 2]);
        }
      }
    }
    const Vec length = kMoment.m == 0
                           ? parts[0]
                           : hn::Sqrt(hn::MulAdd(parts[0], parts[0], hn::Mul(parts[1], parts[1])));
    // Added to this, a small number is rounded to a whole one, which the last bits then hold.
    constexpr float kRounding = 1 << 23;
    return hn::BitCast(hn::RebindToSigned<Floats>(),
                       hn::Add(hn::Abs(hn::Mul(length, hn::Set(kFloats, weights_[kFeature]))),
                               hn::Set(kFloats, kRounding)));
  }

  template <int kPair = 0>
  HWY_INLINE void StoreMagnitudes(const ByPower<ByPower<Vec>>& moments, int x) {
    const hn::RebindToSigned<Floats> ints;
    hn::Store(hn::Or(hn::And(Magnitude<2 * kPair>(moments), hn::Set(ints, 0xFFFF)),
                     hn::ShiftLeft<16>(Magnitude<2 * kPair + 1>(moments))),
              ints, &pairs_[kPair][x]);
    if constexpr (2 * kPair + 2 < kFeatures) StoreMagnitudes<kPair + 1>(moments, x);
  }

  // From one row for each pair of features to the 16 features of each block.
  HWY_INLINE void Interleave(std::int16_t* out) {
#if HWY_TARGET == HWY_SCALAR
    for (int i = 0; i < kStrip * kFeatures / 2; ++i)
      hwy::CopyBytes<4>(&pairs_[i % (kFeatures / 2)][i / (kFeatures / 2)], out + 2 * i);
#else
    const hn::RebindToSigned<Floats> ints;
    // Each block of four lanes is transposed on its own, as moves between them are slow.
    for (int half = 0; half < 2; ++half) {
      for (int x = 0; x < kStrip; x += kLanes) {
        const auto at = [&](int i) { return &pairs_[4 * half + i][x]; };
        const auto pair = [&](int i) HWY_ATTR { return hn::Load(ints, at(i)); };
        const std::array even = {hn::InterleaveLower(ints, pair(0), pair(2)),
                                 hn::InterleaveUpper(ints, pair(0), pair(2))};
        const std::array odd = {hn::InterleaveLower(ints, pair(1), pair(3)),
                                hn::InterleaveUpper(ints, pair(1), pair(3))};
        for (int i = 0; i < 2; ++i) {
          hn::Store(hn::InterleaveLower(ints, even[i], odd[i]), ints, at(2 * i));
          hn::Store(hn::InterleaveUpper(ints, even[i], odd[i]), ints, at(2 * i + 1));
        }
      }
    }
    for (int x = 0; x < kStrip; x += 4) {
#pragma GCC unroll 8
      for (int part = 0; part < 8; ++part)
        hwy::CopyBytes<16>(&pairs_[part % 2 * 4 + part / 2][x], out + kFeatures * x + 8 * part);
    }
#endif
  }

  HWY_ALIGN std::array<ByPower<std::array<float, kStripColumns>>, kRadius> columns_{};
  HWY_ALIGN std::array<std::array<std::int32_t, kStrip>, kFeatures / 2> pairs_{};
  std::array<float, kFeatures> weights_;
  std::array<float, kFeatures> means_;
};

template <int kRadius>
void Rows(const float* grey, std::size_t stride, int width, int rows, Leak leak,
          std::int16_t* out) {
  StripFeatures<kRadius> strip(leak);
  // The last strip of a row goes through copies, as it would overrun both arrays.
  std::array<std::array<float, kStripColumns>, 2 * kRadius> last_pixels{};
  std::array<std::int16_t, kStrip * kFeatures> last_blocks;
  const int blocks = width - 2 * kRadius + 1;
  for (int y = 0; y < rows; ++y, grey += stride, out += kFeatures * blocks) {
    for (int x = 0; x < blocks; x += kStrip) {
      if (x + kStripColumns <= width) {
        strip.Compute(grey + x, stride, kStrip, out + kFeatures * x);
        continue;
      }
      for (int row = 0; row < 2 * kRadius; ++row) {
        std::copy_n(grey + row * stride + x, width - x, last_pixels[row].begin());
      }
      const int count = std::min(kStrip, blocks - x);
      strip.Compute(last_pixels[0].data(), kStripColumns, count, last_blocks.data());
      std::copy_n(last_blocks.begin(), kFeatures * count, out + kFeatures * x);
    }
  }
}

void BlockRows(const float* grey, std::size_t stride, int width, int rows, int block_size,
               Leak leak, std::int16_t* out) {
  (block_size == 16 ? Rows<8> : Rows<4>)(grey, stride, width, rows, leak, out);
}

}  // namespace copymove::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace copymove {

HWY_EXPORT(BlockRows);

void ZernikeRows(const float* grey, std::size_t stride, int width, int rows, int block_size,
                 Leak leak, std::int16_t* out) {
  HWY_DYNAMIC_DISPATCH(BlockRows)(grey, stride, width, rows, block_size, leak, out);
}

}  // namespace copymove
#endif
