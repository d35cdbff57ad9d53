#include "ann/cone_kernels.h"

#include <algorithm>
#include <array>
#include <bit>
#include <limits>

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

// Transposes a full batch of 16-component vectors in two steps of four.
void TransposeShorts(const std::int16_t* rows, float* columns) {
  const hn::CappedTag<std::uint64_t, 8> quads;
  const hn::Rebind<std::int16_t, Floats> shorts;
  HWY_ALIGN std::array<std::array<std::uint64_t, kBatch>, 4> groups;
  for (std::size_t i = 0; i < kBatch; i += hn::Lanes(quads)) {
    HWY_ALIGN std::array<std::uint64_t, 4 * hn::MaxLanes(quads)> source;
    hwy::CopyBytes<sizeof(source)>(rows + 16 * i, source.data());
    std::array<hn::Vec<decltype(quads)>, 4> v;
    hn::LoadInterleaved4(quads, source.data(), v[0], v[1], v[2], v[3]);
    for (std::size_t g = 0; g < 4; ++g) hn::Store(v[g], quads, &groups[g][i]);
  }
  for (std::size_t g = 0; g < 4; ++g) {
    for (std::size_t i = 0; i < kBatch; i += kLanes) {
      HWY_ALIGN std::array<std::int16_t, 4 * kLanes> source;
      hwy::CopyBytes<sizeof(source)>(&groups[g][i], source.data());
      std::array<hn::Vec<decltype(shorts)>, 4> v;
      hn::LoadInterleaved4(shorts, source.data(), v[0], v[1], v[2], v[3]);
      for (std::size_t c = 0; c < 4; ++c) {
        hn::Store(hn::ConvertTo(kFloats, hn::PromoteTo(kInts, v[c])), kFloats,
                  columns + (4 * g + c) * kBatch + i);
      }
    }
  }
}

void MultiplyBatch(std::span<const float> matrix, const Batch& in, Batch& out) {
  for (std::size_t i = 0; i < in.size; i += kLanes) {
    for (int row = 0; row < out.dimension; ++row) {
      const float* weights = &matrix[static_cast<std::size_t>(row) * in.dimension];
      auto sum = hn::Zero(kFloats);
      for (int c = 0; c < in.dimension; ++c) {
        sum = hn::MulAdd(hn::Set(kFloats, weights[c]),
                         hn::Load(kFloats, &in.values[c * kBatch + i]), sum);
      }
      hn::Store(sum, kFloats, &out.values[row * kBatch + i]);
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

// The magnitude that exactly `count` components exceed, or -1 if that is all of them. It is
// approached from whichever end is closer.
HWY_INLINE hn::Vec<Ints> Threshold(const Batch& batch, int count, std::size_t i) {
  const hn::RebindToUnsigned<Floats> words;
  const bool from_below = batch.dimension - count <= count;
  const auto flip = hn::Set(kInts, from_below ? 0 : std::numeric_limits<std::int32_t>::max());
  const auto one = hn::Set(kInts, 1);
  const std::int32_t axis_bits = AxisBits(batch);
  auto bound = hn::Set(kInts, -1);
  for (int step = from_below ? batch.dimension - count : count + 1; step > 0; --step) {
    const auto first = hn::Add(bound, one);
    // Those that were passed in an earlier step wrap round, and so are the furthest.
    auto nearest = hn::Set(words, ~0U);
    auto tag = hn::Set(kInts, axis_bits);
    for (int axis = 0; axis < batch.dimension; ++axis, tag = hn::Sub(tag, one)) {
      const auto value = hn::Xor(Magnitude(&batch.values[axis * kBatch + i], axis_bits, tag), flip);
      nearest = hn::Min(nearest, hn::BitCast(words, hn::Sub(value, first)));
    }
    bound = hn::Add(first, hn::BitCast(kInts, nearest));
  }
  return hn::Xor(bound, flip);
}

void FindBatchCones(const Batch& batch, int components, float length_scale, std::uint32_t* keys,
                    std::uint16_t* lengths) {
  const hn::RebindToUnsigned<Floats> words;
  const hn::Rebind<std::uint16_t, Floats> shorts;
  HWY_ALIGN std::array<std::int32_t, kBatch> thresholds;
  HWY_ALIGN std::array<float, kBatch> energies{};
  for (std::size_t i = 0; i < batch.size; i += kLanes) {
    hn::Store(Threshold(batch, components, i), kInts, &thresholds[i]);
    hn::StoreU(hn::Zero(words), words, keys + i);
  }
  // Held here, as a store to the keys could otherwise change them.
  const std::int32_t axis_bits = AxisBits(batch);
  const std::size_t size = batch.size;
  for (int axis = 0; axis < batch.dimension; ++axis) {
    const auto positive = hn::Set(words, AxisKey(2 * axis));
    const auto negative = hn::Set(words, AxisKey(2 * axis + 1));
    const auto tag = hn::Set(kInts, axis_bits - axis);
    const float* values = &batch.values[axis * kBatch];
    for (std::size_t i = 0; i < size; i += kLanes) {
      const auto value = hn::Load(kFloats, values + i);
      const auto key = hn::IfThenElse(hn::RebindMask(words, hn::Lt(value, hn::Zero(kFloats))),
                                      negative, positive);
      const auto large =
          hn::Gt(Magnitude(values + i, axis_bits, tag), hn::Load(kInts, &thresholds[i]));
      hn::StoreU(hn::Add(hn::LoadU(words, keys + i),
                         hn::IfThenElseZero(hn::RebindMask(words, large), key)),
                 words, keys + i);
      hn::Store(hn::MulAdd(value, value, hn::Load(kFloats, &energies[i])), kFloats, &energies[i]);
    }
  }
  for (std::size_t i = 0; i < batch.size; i += kLanes) {
    const auto length =
        hn::Mul(hn::Sqrt(hn::Load(kFloats, &energies[i])), hn::Set(kFloats, length_scale));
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
