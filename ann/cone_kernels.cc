#include "ann/cone_kernels.h"

#include <algorithm>
#include <array>
#include <bit>
#include <limits>
#include <vector>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "ann/cone_kernels.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace copymove::ann::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using Floats = hn::CappedTag<float, 16>;
using Ints = hn::RebindToSigned<Floats>;
constexpr Floats kFloats;
constexpr Ints kInts;
constexpr std::size_t kLanes = hn::MaxLanes(kFloats);

#if HWY_TARGET == HWY_SCALAR
void TransposeShorts(const std::int16_t* rows, float* columns) {
  for (std::size_t i = 0; i < 16 * kBatch; ++i) columns[i % 16 * kBatch + i / 16] = rows[i];
}
#else
// Transposes a full batch of 16-component vectors, as squares of four by four pairs of components.
// Each block of four lanes takes a square of its own.
HWY_FLATTEN void TransposeShorts(const std::int16_t* rows, float* columns) {
  // By the half of a vector, and its row in the square.
  HWY_ALIGN std::array<std::array<std::array<std::int32_t, kBatch>, 4>, 2> pairs;
  for (std::size_t i = 0; i < kBatch; i += 4) {
#pragma GCC unroll 8
    for (std::size_t part = 0; part < 8; ++part)
      hwy::CopyBytes<16>(rows + 16 * i + 8 * part, &pairs[part % 2][part / 2][i]);
  }
  const auto store = [&](std::size_t pair, std::size_t i, hn::Vec<Ints> both) HWY_ATTR {
    float* out = columns + 2 * pair * kBatch + i;
    hn::Store(hn::ConvertTo(kFloats, hn::ShiftRight<16>(hn::ShiftLeft<16>(both))), kFloats, out);
    hn::Store(hn::ConvertTo(kFloats, hn::ShiftRight<16>(both)), kFloats, out + kBatch);
  };
  for (std::size_t half = 0; half < 2; ++half) {
    for (std::size_t i = 0; i < kBatch; i += kLanes) {
      const auto row = [&](int r) HWY_ATTR { return hn::Load(kInts, &pairs[half][r][i]); };
      const auto store_two = [&](std::size_t pair, hn::Vec<Ints> even, hn::Vec<Ints> odd) HWY_ATTR {
        store(pair, i, hn::InterleaveLower(kInts, even, odd));
        store(pair + 1, i, hn::InterleaveUpper(kInts, even, odd));
      };
      store_two(4 * half, hn::InterleaveLower(kInts, row(0), row(2)),
                hn::InterleaveLower(kInts, row(1), row(3)));
      store_two(4 * half + 2, hn::InterleaveUpper(kInts, row(0), row(2)),
                hn::InterleaveUpper(kInts, row(1), row(3)));
    }
  }
}
#endif

void MultiplyBatch(std::span<const float> matrix, const Batch& in, Batch& out) {
  // So many sums go side by side, since each step waits for the one before.
  constexpr std::size_t kSums = std::min<std::size_t>(8, kBatch / kLanes);
  for (std::size_t i = 0; i < in.size; i += kSums * kLanes) {
    for (int row = 0; row < out.dimension; ++row) {
      const float* weights = &matrix[static_cast<std::size_t>(row) * in.dimension];
      std::array<hn::Vec<Floats>, kSums> sums;
      sums.fill(hn::Zero(kFloats));
      for (int c = 0; c < in.dimension; ++c) {
        for (std::size_t v = 0; v < kSums; ++v) {
          sums[v] = hn::MulAdd(hn::Set(kFloats, weights[c]),
                               hn::Load(kFloats, &in.values[c * kBatch + i + v * kLanes]), sums[v]);
        }
      }
      for (std::size_t v = 0; v < kSums; ++v)
        hn::Store(sums[v], kFloats, &out.values[row * kBatch + i + v * kLanes]);
    }
  }
}

// The last bits of a magnitude, which hold its axis so that no two tie.
HWY_INLINE std::int32_t AxisBits(const Batch& batch) {
  return static_cast<std::int32_t>(std::bit_ceil<unsigned>(batch.dimension) - 1);
}

// A magnitude as an integer of the same order. `tag` is AxisBits less the axis.
HWY_INLINE hn::Vec<Ints> Magnitude(const float* values, std::int32_t axis_bits, hn::Vec<Ints> tag) {
  const auto kept = hn::Set(kInts, std::numeric_limits<std::int32_t>::max() - axis_bits);
  return hn::Or(hn::And(hn::BitCast(kInts, hn::Load(kFloats, values)), kept), tag);
}

HWY_INLINE hn::Vec<Ints> Magnitude(const Batch& batch, int axis, std::size_t i) {
  return Magnitude(&batch.values[axis * kBatch + i], AxisBits(batch),
                   hn::Set(kInts, AxisBits(batch) - axis));
}

// For each vector, the magnitude that exactly `count` components exceed, or -1 if that is all of
// them. It is approached from whichever end is closer.
HWY_INLINE void Thresholds(const std::int32_t* magnitudes, int dimension, int count,
                           std::int32_t* thresholds) {
  // So many vectors of lanes go side by side, since each step waits for the one before.
  constexpr std::size_t kSideBySide = 4;
  const hn::RebindToUnsigned<Floats> words;
  const bool from_below = dimension - count <= count;
  const auto flip = hn::Set(kInts, from_below ? 0 : std::numeric_limits<std::int32_t>::max());
  for (std::size_t i = 0; i < kBatch; i += kSideBySide * kLanes) {
    std::array<hn::Vec<Ints>, kSideBySide> firsts;
    firsts.fill(hn::Zero(kInts));
    for (int step = from_below ? dimension - count : count + 1; step > 0; --step) {
      // Those that were passed in an earlier step wrap round, and so are the furthest.
      std::array<hn::Vec<decltype(words)>, kSideBySide> nearest;
      nearest.fill(hn::Set(words, ~0U));
      for (int axis = 0; axis < dimension; ++axis) {
        for (std::size_t v = 0; v < kSideBySide; ++v) {
          const auto value =
              hn::Xor(hn::Load(kInts, magnitudes + axis * kBatch + i + v * kLanes), flip);
          nearest[v] = hn::Min(nearest[v], hn::BitCast(words, hn::Sub(value, firsts[v])));
        }
      }
      for (std::size_t v = 0; v < kSideBySide; ++v)
        firsts[v] = hn::Add(hn::Add(firsts[v], hn::BitCast(kInts, nearest[v])), hn::Set(kInts, 1));
    }
    for (std::size_t v = 0; v < kSideBySide; ++v) {
      hn::Store(hn::Xor(hn::Sub(firsts[v], hn::Set(kInts, 1)), flip), kInts,
                thresholds + i + v * kLanes);
    }
  }
}

void FindBatchCones(const Batch& batch, int components, float length_scale, std::uint32_t* keys,
                    std::uint16_t* lengths) {
  const hn::RebindToUnsigned<Floats> words;
  const hn::Rebind<std::uint16_t, Floats> shorts;
  const int dimension = batch.dimension;
  const float* values = batch.values.data();
  const std::int32_t axis_bits = AxisBits(batch);
  thread_local LargeBuffer<std::int32_t> kept;
  thread_local std::vector<std::uint32_t> axis_keys;
  kept.resize(dimension * kBatch);
  while (std::ssize(axis_keys) < 2 * dimension) axis_keys.push_back(AxisKey(axis_keys.size()));
  std::int32_t* magnitudes = kept.data();
  for (int axis = 0; axis < dimension; ++axis) {
    const auto tag = hn::Set(kInts, axis_bits - axis);
    for (std::size_t at = axis * kBatch; at < (axis + 1) * kBatch; at += kLanes)
      hn::Store(Magnitude(values + at, axis_bits, tag), kInts, magnitudes + at);
  }
  HWY_ALIGN std::array<std::int32_t, kBatch> thresholds;
  Thresholds(magnitudes, dimension, components, thresholds.data());
  for (std::size_t i = 0; i < batch.size; i += kLanes) {
    const auto threshold = hn::Load(kInts, &thresholds[i]);
    auto key = hn::Zero(words);
    auto energy = hn::Zero(kFloats);
    for (int axis = 0; axis < dimension; ++axis) {
      const auto value = hn::Load(kFloats, values + axis * kBatch + i);
      const auto of_axis = hn::IfThenElse(hn::RebindMask(words, hn::Lt(value, hn::Zero(kFloats))),
                                          hn::Set(words, axis_keys[2 * axis + 1]),
                                          hn::Set(words, axis_keys[2 * axis]));
      const auto large = hn::Gt(hn::Load(kInts, magnitudes + axis * kBatch + i), threshold);
      key = hn::Add(key, hn::IfThenElseZero(hn::RebindMask(words, large), of_axis));
      energy = hn::MulAdd(value, value, energy);
    }
    hn::StoreU(key, words, keys + i);
    const auto length = hn::Mul(hn::Sqrt(energy), hn::Set(kFloats, length_scale));
    const auto held = hn::ConvertTo(kInts, hn::Min(length, hn::Set(kFloats, 65535.0F)));
    hn::StoreU(hn::DemoteTo(shorts, held), shorts, lengths + i);
  }
}

void RankBatchAxes(const Batch& batch, SignedAxis* axes) {
  HWY_ALIGN std::array<std::int32_t, kLanes> ranks;
  for (std::size_t i = 0; i < batch.size; i += kLanes) {
    for (int axis = 0; axis < batch.dimension; ++axis) {
      const auto own = Magnitude(batch, axis, i);
      auto rank = hn::Zero(kInts);
      for (int other = 0; other < batch.dimension; ++other) {
        rank = hn::Sub(rank, hn::VecFromMask(kInts, hn::Gt(Magnitude(batch, other, i), own)));
      }
      hn::Store(rank, kInts, ranks.data());
      for (std::size_t lane = 0; lane < std::min(kLanes, batch.size - i); ++lane) {
        const bool negative = batch.values[axis * kBatch + i + lane] < 0;
        axes[(i + lane) * batch.dimension + ranks[lane]] = 2 * axis + (negative ? 1 : 0);
      }
    }
  }
}

}  // namespace copymove::ann::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace copymove::ann {
namespace {

template <class T>
void Transpose(std::span<const T> rows, Batch& out) {
  for (std::size_t i = 0; i < out.size; ++i) {
    for (int c = 0; c < out.dimension; ++c) {
      out.values[c * kBatch + i] = rows[i * out.dimension + c];
    }
  }
}

}  // namespace

HWY_EXPORT(TransposeShorts);
HWY_EXPORT(MultiplyBatch);
HWY_EXPORT(FindBatchCones);
HWY_EXPORT(RankBatchAxes);

void FillBatch(std::span<const float> rows, int dimension, Batch& out) {
  out.Resize(dimension, rows.size() / dimension);
  Transpose(rows, out);
}

void FillBatch(std::span<const std::int16_t> rows, int dimension, Batch& out) {
  out.Resize(dimension, rows.size() / dimension);
  if (dimension == 16 && out.size == kBatch) {
    HWY_DYNAMIC_DISPATCH(TransposeShorts)(rows.data(), out.values.data());
  } else {
    Transpose(rows, out);
  }
}

void Multiply(std::span<const float> matrix, const Batch& in, Batch& out) {
  out.Resize(static_cast<int>(matrix.size() / in.dimension), in.size);
  HWY_DYNAMIC_DISPATCH(MultiplyBatch)(matrix, in, out);
}

void FindCones(const Batch& batch, int components, float length_scale, std::uint32_t* keys,
               std::uint16_t* lengths) {
  HWY_DYNAMIC_DISPATCH(FindBatchCones)(batch, components, length_scale, keys, lengths);
}

void RankAxes(const Batch& batch, SignedAxis* axes) {
  HWY_DYNAMIC_DISPATCH(RankBatchAxes)(batch, axes);
}

}  // namespace copymove::ann
#endif
