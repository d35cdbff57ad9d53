#include "detector/fields/nearest_kernel.h"

#include <algorithm>
#include <array>
#include <cstdint>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "detector/fields/nearest_kernel.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace copymove::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using Ints = hn::CappedTag<std::int32_t, 16>;
using Sums = hn::Vec<Ints>;
constexpr Ints kInts;
constexpr int kQueriesOfVector = hn::MaxLanes(kInts);
// The sums that stay in registers: of so many vectors of queries, with so many of the base.
constexpr int kQueryVectors = 2;
constexpr int kBaseRun = 4;
constexpr int kQueries = kQueryVectors * kQueriesOfVector;
constexpr int kPairs = kDescriptorSize / 2;
// Further than any description can be.
constexpr std::int32_t kBeyond = 1 << 28;

// A description as pairs of 16-bit numbers, which one instruction multiplies and adds.
struct Paired {
  Paired() = default;
  explicit Paired(const Keypoint& keypoint) : length(0) {
    for (int i = 0; i < kPairs; ++i)
      pairs[i] = keypoint.descriptor[i] | keypoint.descriptor[kPairs + i] << 16;
    for (const int value : keypoint.descriptor) length += value * value;
  }

  std::array<std::int32_t, kPairs> pairs{};
  std::int32_t length = kBeyond;  // Squared.
};

HWY_INLINE Sums PairProducts(Sums one, Sums other) {
#if HWY_TARGET == HWY_SCALAR
  const auto low = hn::Set(kInts, 0xFFFF);
  return hn::Add(hn::Mul(hn::And(one, low), hn::And(other, low)),
                 hn::Mul(hn::ShiftRight<16>(one), hn::ShiftRight<16>(other)));
#else
  const hn::Repartition<std::int16_t, Ints> shorts;
  Sums rest = hn::Zero(kInts);
  const Sums some = hn::ReorderWidenMulAccumulate(
      kInts, hn::BitCast(shorts, one), hn::BitCast(shorts, other), hn::Zero(kInts), rest);
  return hn::RearrangeToOddPlusEven(some, rest);
#endif
}

// At most kQueries, each in a lane of its own.
HWY_FLATTEN void AnswerInLanes(std::span<const Paired> base, std::span<const Keypoint> queries,
                               TwoNearest* out) {
  using Lanes = std::array<std::int32_t, kQueries>;
  HWY_ALIGN std::array<Lanes, kPairs> columns{};
  Lanes lengths{};
  for (std::size_t q = 0; q < queries.size(); ++q) {
    const Paired query(queries[q]);
    for (int i = 0; i < kPairs; ++i) columns[i][q] = query.pairs[i];
    lengths[q] = query.length;
  }
  // The distances lack the query's own length.
  HWY_ALIGN Lanes places{};
  HWY_ALIGN Lanes firsts;
  firsts.fill(kBeyond);
  HWY_ALIGN Lanes seconds = firsts;
  for (int at = 0; at < std::ssize(base); at += kBaseRun) {
    std::array<std::array<Sums, kBaseRun>, kQueryVectors> dots;
    for (auto& some : dots) some.fill(hn::Zero(kInts));
#pragma GCC unroll 4
    for (int i = 0; i < kPairs; ++i) {
      for (int b = 0; b < kBaseRun; ++b) {
        for (int v = 0; v < kQueryVectors; ++v) {
          dots[v][b] =
              hn::Add(dots[v][b], PairProducts(hn::Load(kInts, &columns[i][v * kQueriesOfVector]),
                                               hn::Set(kInts, base[at + b].pairs[i])));
        }
      }
    }
#pragma GCC unroll 2
    for (int v = 0; v < kQueryVectors; ++v) {
      const int lane = v * kQueriesOfVector;
      Sums place = hn::Load(kInts, &places[lane]);
      Sums first = hn::Load(kInts, &firsts[lane]);
      Sums second = hn::Load(kInts, &seconds[lane]);
#pragma GCC unroll 4
      for (int b = 0; b < kBaseRun; ++b) {
        const Sums distance =
            hn::Sub(hn::Set(kInts, base[at + b].length), hn::ShiftLeft<1>(dots[v][b]));
        place = hn::IfThenElse(hn::Lt(distance, first), hn::Set(kInts, at + b), place);
        second = hn::Min(second, hn::Max(first, distance));
        first = hn::Min(first, distance);
      }
      hn::Store(place, kInts, &places[lane]);
      hn::Store(first, kInts, &firsts[lane]);
      hn::Store(second, kInts, &seconds[lane]);
    }
  }
  for (std::size_t q = 0; q < queries.size(); ++q)
    out[q] = {places[q], firsts[q] + lengths[q], seconds[q] + lengths[q]};
}

void AllTwoNearest(std::span<const Keypoint> base, std::span<const Keypoint> queries,
                   TwoNearest* out) {
  std::vector<Paired> paired((base.size() + kBaseRun - 1) / kBaseRun * kBaseRun);
  for (std::size_t i = 0; i < base.size(); ++i) paired[i] = Paired(base[i]);
  for (std::size_t first = 0; first < queries.size(); first += kQueries) {
    AnswerInLanes(paired,
                  queries.subspan(first, std::min<std::size_t>(kQueries, queries.size() - first)),
                  out + first);
  }
}

}  // namespace copymove::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace copymove {

HWY_EXPORT(AllTwoNearest);

std::vector<TwoNearest> FindTwoNearest(std::span<const Keypoint> base,
                                       std::span<const Keypoint> queries) {
  std::vector<TwoNearest> found(queries.size());
  HWY_DYNAMIC_DISPATCH(AllTwoNearest)(base, queries, found.data());
  return found;
}

}  // namespace copymove
#endif
