#include "ann/distance_kernels.h"

#include <algorithm>
#include <array>
#include <limits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "ann/distance_kernels.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace copymove::ann::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

// The components summed between two looks at the bound. Fewer would cost more than they save.
constexpr std::size_t kEliminationStep = 128;

template <class D>
HWY_INLINE std::uint64_t Bits(D d, hn::Mask<D> mask) {
  std::uint64_t bits = 0;
  hn::StoreMaskBits(d, mask, reinterpret_cast<std::uint8_t*>(&bits));
  return bits;
}

// Lane i of the result is the sum of the lanes of partial(i), of which there are at most eight.
// Moves between blocks of four lanes are slow, and are left to the end.
template <class D, class Partial>
HWY_INLINE hn::Vec<D> SumEach([[maybe_unused]] D d, const Partial& partial) {
#if HWY_TARGET == HWY_SCALAR
  return partial(0);
#else
  const hn::Repartition<std::uint64_t, D> pairs;
  const auto two = [&](std::size_t i) HWY_ATTR {
    const auto one = partial(i);
    const auto other = partial(i + 1);
    return hn::BitCast(pairs,
                       hn::Add(hn::OddEven(other, one), hn::Shuffle2301(hn::OddEven(one, other))));
  };
  const auto four = [&](std::size_t i) HWY_ATTR {
    const auto one = two(i);
    const auto other = two(i + 2);
    return hn::Add(hn::BitCast(d, hn::InterleaveLower(pairs, one, other)),
                   hn::BitCast(d, hn::InterleaveUpper(pairs, one, other)));
  };
  const auto low = four(0);
  if constexpr (hn::MaxLanes(D()) == 4) return low;
  const auto high = four(4);
  return hn::Add(hn::ConcatLowerLower(d, high, low), hn::ConcatUpperUpper(d, high, low));
#endif
}

template <class T>
float PlainDistance(const T* a, const T* b, std::size_t count) {
  float sum = 0;
  for (std::size_t c = 0; c < count; ++c) {
    const float difference = static_cast<float>(a[c]) - static_cast<float>(b[c]);
    sum += difference * difference;
  }
  return sum;
}

template <class D>
HWY_INLINE hn::Vec<D> SquaredDifferences(D d, const float* a, const float* b, std::size_t count) {
  auto sum = hn::Zero(d);
  for (std::size_t c = 0; c < count; c += hn::Lanes(d)) {
    const auto difference = hn::Sub(hn::LoadU(d, a + c), hn::LoadU(d, b + c));
    sum = hn::MulAdd(difference, difference, sum);
  }
  return sum;
}

// Fills `distances` a vector at a time, by lanes(ids) of as many ids as there are lanes. A short
// last group repeats its last id.
template <class D, class Lanes>
HWY_INLINE std::uint64_t MeasureGroups(D d, std::span<const std::uint32_t> ids, float bound,
                                       float* distances, const Lanes& lanes) {
  constexpr std::size_t kLanes = hn::MaxLanes(d);
  std::uint64_t within = 0;
  for (std::size_t i = 0; i < ids.size(); i += kLanes) {
    std::array<std::uint32_t, kLanes> padded;
    const std::uint32_t* group = &ids[i];
    if (i + kLanes > ids.size()) {
      for (std::size_t j = 0; j < kLanes; ++j) padded[j] = ids[std::min(i + j, ids.size() - 1)];
      group = padded.data();
    }
    const auto measured = lanes(group);
    hn::StoreU(measured, d, distances + i);
    within |= Bits(d, hn::Le(measured, hn::Set(d, bound))) << i;
  }
  return ids.size() == 64 ? within : within & ((std::uint64_t{1} << ids.size()) - 1);
}

template <class Distance>
HWY_INLINE std::uint64_t MeasureSingly(std::span<const std::uint32_t> ids, float bound,
                                       float* distances, const Distance& distance) {
  std::uint64_t within = 0;
  for (std::size_t i = 0; i < ids.size(); ++i) {
    distances[i] = distance(ids[i]);
    within |= std::uint64_t{distances[i] <= bound} << i;
  }
  return within;
}

HWY_FLATTEN std::uint64_t MeasureFloats(const float* query, const float* base,
                                        std::size_t dimension, std::span<const std::uint32_t> ids,
                                        float bound, float* distances) {
  const hn::CappedTag<float, 8> eight;
  if (dimension == 16) {
    return MeasureGroups(eight, ids, bound, distances, [&](const std::uint32_t* group) HWY_ATTR {
      return SumEach(eight, [&](std::size_t i) HWY_ATTR {
        return SquaredDifferences(eight, query, base + std::size_t{16} * group[i], 16);
      });
    });
  }
  if (dimension >= hn::MaxLanes(eight) && dimension < kEliminationStep) {
    // The components left over are read with those before them, which are then masked out.
    const std::size_t rest = dimension % hn::MaxLanes(eight);
    const std::size_t last = dimension - hn::MaxLanes(eight);
    const auto counted = hn::FirstN(eight, hn::MaxLanes(eight) - rest);
    return MeasureGroups(eight, ids, bound, distances, [&](const std::uint32_t* group) HWY_ATTR {
      return SumEach(eight, [&](std::size_t i) HWY_ATTR {
        const float* vector = base + dimension * group[i];
        const auto tail =
            SquaredDifferences(eight, query + last, vector + last, hn::MaxLanes(eight));
        return hn::Add(SquaredDifferences(eight, query, vector, dimension - rest),
                       hn::IfThenZeroElse(counted, tail));
      });
    });
  }
  const hn::CappedTag<float, 16> d;
  const std::size_t whole = dimension / hn::Lanes(d) * hn::Lanes(d);
  return MeasureSingly(ids, bound, distances, [&](std::size_t id) HWY_ATTR {
    const float* vector = base + id * dimension;
    float sum = PlainDistance(query + whole, vector + whole, dimension - whole);
    for (std::size_t c = 0; c < whole && sum <= bound; c += kEliminationStep) {
      const std::size_t count = std::min(kEliminationStep, whole - c);
      sum += hn::GetLane(hn::SumOfLanes(d, SquaredDifferences(d, query + c, vector + c, count)));
    }
    return sum;
  });
}

using Eight = hn::CappedTag<float, 8>;
using EightInts = hn::RebindToSigned<Eight>;

// Lane i is the squared distance to vector(i). `dimension` is a multiple of 16.
template <class VectorAt>
HWY_INLINE hn::Vec<Eight> DistancesOfShorts(const std::int16_t* query, std::size_t dimension,
                                            const VectorAt& vector) {
#if HWY_TARGET == HWY_SCALAR
  return hn::Set(Eight(), PlainDistance(query, vector(0), dimension));
#else
  const EightInts ints;
  const hn::Repartition<std::int16_t, EightInts> shorts;
  const auto partial = [&](std::size_t i) HWY_ATTR {
    auto even = hn::Zero(ints);
    auto odd = hn::Zero(ints);
    for (std::size_t c = 0; c < dimension; c += hn::Lanes(shorts)) {
      const auto step = hn::Sub(hn::LoadU(shorts, query + c), hn::LoadU(shorts, vector(i) + c));
      even = hn::ReorderWidenMulAccumulate(ints, step, step, even, odd);
    }
    return hn::Add(even, odd);
  };
  return hn::ConvertTo(Eight(), SumEach(ints, partial));
#endif
}

HWY_INLINE std::uint64_t MeasureWholeShorts(const std::int16_t* query, const std::int16_t* base,
                                            std::size_t dimension,
                                            std::span<const std::uint32_t> ids, float bound,
                                            float* distances) {
  return MeasureGroups(Eight(), ids, bound, distances, [&](const std::uint32_t* group) HWY_ATTR {
    return DistancesOfShorts(query, dimension,
                             [&](std::size_t i) { return base + dimension * group[i]; });
  });
}

HWY_FLATTEN PlacedNeighbour NearestOfRun(const std::int16_t* query, std::int32_t place,
                                         int least_squared, const PlacedRun& run) {
  const Eight floats;
  const EightInts ints;
  constexpr int kLanes = hn::MaxLanes(floats);
  const auto none = hn::Set(floats, std::numeric_limits<float>::infinity());
  std::array<hn::Vec<Eight>, PlacedRun::kLongest / kLanes> distances;
  auto least = none;
#pragma GCC unroll 6
  for (int first = 0; first < PlacedRun::kLongest; first += kLanes) {
    const auto places = hn::LoadU(ints, run.places + first);
    const auto dx = hn::Sub(hn::And(places, hn::Set(ints, 0xFFFF)), hn::Set(ints, place & 0xFFFF));
    const auto dy = hn::Sub(hn::ShiftRight<16>(places), hn::Set(ints, place >> 16));
    const auto counts =
        hn::And(hn::Gt(hn::Add(hn::Mul(dx, dx), hn::Mul(dy, dy)), hn::Set(ints, least_squared - 1)),
                hn::Lt(hn::Iota(ints, first), hn::Set(ints, run.count)));
    const auto measured =
        DistancesOfShorts(query, 16, [&](std::size_t i) { return run.vectors + 16 * (first + i); });
    distances[first / kLanes] = hn::IfThenElse(hn::RebindMask(floats, counts), measured, none);
    least = hn::Min(least, distances[first / kLanes]);
  }
  least = hn::MinOfLanes(floats, least);
  if (hn::AllTrue(floats, hn::Eq(least, none))) return {-1, hn::GetLane(none)};
  auto best = hn::Set(ints, std::numeric_limits<std::int32_t>::max());
  for (int first = 0; first < PlacedRun::kLongest; first += kLanes) {
    best = hn::IfThenElse(hn::RebindMask(ints, hn::Eq(distances[first / kLanes], least)),
                          hn::Min(best, hn::LoadU(ints, run.places + first)), best);
  }
  return {hn::GetLane(hn::MinOfLanes(ints, best)), hn::GetLane(least)};
}

// Flattened, so that the loops of the commonest dimension are unrolled.
HWY_FLATTEN std::uint64_t MeasureShorts(const std::int16_t* query, const std::int16_t* base,
                                        std::size_t dimension, std::span<const std::uint32_t> ids,
                                        float bound, float* distances) {
  if (dimension == 16) return MeasureWholeShorts(query, base, 16, ids, bound, distances);
  if (dimension % 16 == 0) {
    for (const std::uint32_t id : ids) {
      __builtin_prefetch(base + id * dimension);
      __builtin_prefetch(base + (id + 1) * dimension - 1);
    }
    return MeasureWholeShorts(query, base, dimension, ids, bound, distances);
  }
  return MeasureSingly(ids, bound, distances, [&](std::size_t id) HWY_ATTR {
    return PlainDistance(query, base + id * dimension, dimension);
  });
}

std::uint64_t NearestOf(const float* distances, std::uint64_t open) {
  const hn::CappedTag<float, 16> d;
  auto least = hn::Set(d, std::numeric_limits<float>::infinity());
  for (std::size_t i = 0; i < kMaxMeasured; i += hn::MaxLanes(d)) {
    const std::uint64_t bits = open >> i;
    const auto marked = hn::LoadMaskBits(d, reinterpret_cast<const std::uint8_t*>(&bits));
    least = hn::IfThenElse(marked, hn::Min(least, hn::LoadU(d, distances + i)), least);
  }
  least = hn::MinOfLanes(d, least);
  std::uint64_t nearest = 0;
  for (std::size_t i = 0; i < kMaxMeasured; i += hn::MaxLanes(d)) {
    nearest |= Bits(d, hn::Eq(hn::LoadU(d, distances + i), least)) << i;
  }
  return nearest & open;
}

}  // namespace copymove::ann::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace copymove::ann {

HWY_EXPORT(MeasureFloats);
HWY_EXPORT(MeasureShorts);
HWY_EXPORT(NearestOf);
HWY_EXPORT(NearestOfRun);

PlacedNeighbour NearestApart(const std::int16_t* query, std::int32_t place, int least_squared,
                             const PlacedRun& run) {
  return HWY_DYNAMIC_DISPATCH(NearestOfRun)(query, place, least_squared, run);
}

std::uint64_t TakeNearest(const float* distances, std::uint64_t& open) {
  const std::uint64_t nearest = HWY_DYNAMIC_DISPATCH(NearestOf)(distances, open);
  open ^= nearest;
  return nearest;
}

std::uint64_t Measure(const float* query, const Vectors<float>& base,
                      std::span<const std::uint32_t> ids, float bound, float* distances) {
  return HWY_DYNAMIC_DISPATCH(MeasureFloats)(query, base.values().data(), base.dimension(), ids,
                                             bound, distances);
}

std::uint64_t Measure(const std::int16_t* query, const Vectors<std::int16_t>& base,
                      std::span<const std::uint32_t> ids, float bound, float* distances) {
  return HWY_DYNAMIC_DISPATCH(MeasureShorts)(query, base.values().data(), base.dimension(), ids,
                                             bound, distances);
}

}  // namespace copymove::ann
#endif
