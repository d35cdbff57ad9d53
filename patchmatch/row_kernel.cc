#include "patchmatch/row_kernel.h"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <limits>
#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "patchmatch/row_kernel.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace copymove::patchmatch::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

// A block's features fill 256 bits, so wider vectors would gain nothing.
using Ints = hn::CappedTag<std::int32_t, 8>;
using Vec = hn::Vec<Ints>;
using Mask = hn::Mask<Ints>;
constexpr Ints kInts;
constexpr int kLanes = hn::MaxLanes(kInts);
constexpr std::int32_t kNoCost = std::numeric_limits<std::int32_t>::max();
// Matches lie all over the target, so the time goes on waiting for memory. Candidates are chosen
// and asked for this many vectors of blocks before they are measured.
constexpr int kLookAhead = 3;
constexpr int kRing = kLookAhead + 1;
// One for each radius of the random search, up to the largest side.
constexpr int kMaxCandidates = 15;

// Lanes that add up to the cost of matching two blocks.
HWY_INLINE Vec CostParts(const std::int16_t* a, const std::int16_t* b) {
#if HWY_TARGET == HWY_SCALAR
  std::int32_t cost = 0;
  for (int i = 0; i < kFeatureSize; ++i) cost += (a[i] - b[i]) * (a[i] - b[i]);
  return hn::Set(kInts, cost);
#else
  const hn::Repartition<std::int16_t, Ints> shorts;
  Vec low = hn::Zero(kInts);
  Vec high = hn::Zero(kInts);
  for (int i = 0; i < kFeatureSize; i += 2 * kLanes) {
    const auto difference = hn::Sub(hn::LoadU(shorts, a + i), hn::LoadU(shorts, b + i));
    low = hn::ReorderWidenMulAccumulate(kInts, difference, difference, low, high);
  }
  return hn::Add(low, high);
#endif
}

// A block's place in the target, in units of 8 bytes: the most that an address can be scaled by.
constexpr int kPlaceUnit = 4;
HWY_INLINE const std::int16_t* BlockAt(const std::int16_t* target, std::int32_t place) {
  return target + std::size_t{kPlaceUnit} * static_cast<std::uint32_t>(place);
}

// The costs of kLanes source blocks, `stride` values apart, against the target's at `places`.
HWY_INLINE Vec Costs(const std::int16_t* source, std::size_t stride, const std::int16_t* target,
                     const std::int32_t* places) {
  const auto parts = [&](int i) HWY_ATTR {
    return CostParts(source + i * stride, BlockAt(target, places[i]));
  };
#if HWY_TARGET == HWY_SCALAR
  return parts(0);
#else
  // Moves between blocks of four lanes are slow, and are left to the end.
  const auto folded = [](Vec one, Vec other) HWY_ATTR {
    return hn::Add(hn::InterleaveLower(kInts, one, other), hn::InterleaveUpper(kInts, one, other));
  };
  const auto four = [&](int i) HWY_ATTR {
    return folded(folded(parts(i), parts(i + 2)), folded(parts(i + 1), parts(i + 3)));
  };
  const Vec low = four(0);
  if constexpr (kLanes == 4) return low;
  const Vec high = four(4);
  return hn::Add(hn::ConcatLowerLower(kInts, high, low), hn::ConcatUpperUpper(kInts, high, low));
#endif
}

// One offset for each of kLanes neighbouring blocks.
struct Candidate {
  Vec dx, dy;
  Vec floor;  // kNoCost where the offset is not allowed, else 0.
  HWY_ALIGN std::array<std::int32_t, kLanes> places;
};

struct Candidates {
  std::array<Candidate, kMaxCandidates> list;
  int count;
};

// The cheapest offsets of a row so far.
struct Best {
  std::int32_t* dx;
  std::int32_t* dy;
  std::int32_t* costs;
};

class RowImprover {
 public:
  RowImprover(const RowSweep& sweep, OffsetRow& row, std::int32_t* costs)
      : sweep_(sweep),
        step_(sweep.step),
        y_(sweep.row * step_),
        width_(FieldSide(sweep.source.width, step_)),
        source_(&sweep.source.values[std::size_t{kFeatureSize} * y_ * sweep.source.width]),
        target_(sweep.target.values.data()),
        dx_(row.dx()),
        dy_(row.dy()),
        costs_(costs),
        target_width_(sweep.target.width),
        target_height_(sweep.target.height),
        min_squared_(sweep.options.min_offset * sweep.options.min_offset) {
    for (int x = width_ / kLanes * kLanes, i = 0; x < width_; ++x, i += kFeatureSize) {
      std::copy_n(Source(x), kFeatureSize, &tail_[i]);
    }
  }

  HWY_INLINE void FromPreviousRows() {
    TryEverywhere({dx_, dy_, costs_}, [&](int x, Candidates& out) HWY_ATTR {
      Propose(x, hn::LoadU(kInts, dx_ + x), hn::LoadU(kInts, dy_ + x), InRow(x), out);
      hn::StoreU(hn::Set(kInts, kNoMatch), kInts, dx_ + x);
      hn::StoreU(hn::Zero(kInts), kInts, dy_ + x);
      for (const int side : {0, -1, 1}) {
        Follow(x, sweep_.previous.dx() + x + side, sweep_.previous.dy() + x + side,
               sweep_.earlier.dx() + x + 2 * side, sweep_.earlier.dy() + x + 2 * side, out);
      }
    });
  }

  // Each block depends on the one before, so this step takes them one at a time. Most keep their
  // offset, though, so what they would then offer is measured beforehand, in vectors.
  HWY_INLINE void AlongRow() {
    const int direction = sweep_.direction;
    OffsetRow likely(width_);
    std::vector<std::int32_t> likely_costs(costs_, costs_ + width_ + kLanes);
    TryEverywhere({likely.dx(), likely.dy(), likely_costs.data()},
                  [&](int x, Candidates& out) HWY_ATTR {
                    Follow(x, dx_ + x - direction, dy_ + x - direction, dx_ + x - 2 * direction,
                           dy_ + x - 2 * direction, out);
                  });
    // One bit for each of the blocks before, set if it took a new offset.
    unsigned changed = 0;
    for (int i = 0, x = direction > 0 ? 0 : width_ - 1; i < width_; ++i, x += direction) {
      const std::int32_t before = costs_[x];
      if (changed % 4 != 0) {
        const int near_dx = dx_[x - direction];
        const int near_dy = dy_[x - direction];
        const int change_x = near_dx - dx_[x - 2 * direction];
        const int change_y = near_dy - dy_[x - 2 * direction];
        Offer(x, near_dx, near_dy);
        const int change = std::max(std::abs(change_x), std::abs(change_y));
        if (change != 0 && change <= kMaxOffsetStep * step_)
          Offer(x, near_dx + change_x, near_dy + change_y);
      } else if (likely_costs[x] < before) {
        costs_[x] = likely_costs[x];
        dx_[x] = likely.dx()[x];
        dy_[x] = likely.dy()[x];
      }
      changed = 2 * changed + (costs_[x] < before ? 1 : 0);
    }
  }

  HWY_INLINE void NextToBest() {
    const Vec one = hn::Set(kInts, 1);
    TryEverywhere({dx_, dy_, costs_}, [&](int x, Candidates& out) HWY_ATTR {
      const Vec dx = hn::LoadU(kInts, dx_ + x);
      const Vec dy = hn::LoadU(kInts, dy_ + x);
      const Mask matched = hn::Gt(dx, hn::Set(kInts, kNoMatch));
      Propose(x, hn::Sub(dx, one), dy, matched, out);
      Propose(x, hn::Add(dx, one), dy, matched, out);
      Propose(x, dx, hn::Sub(dy, one), matched, out);
      Propose(x, dx, hn::Add(dy, one), matched, out);
    });
  }

  HWY_INLINE void RandomlyRoundBest() {
    TryEverywhere({dx_, dy_, costs_}, [&](int x, Candidates& out) HWY_ATTR {
      for (int radius = std::max(target_width_, target_height_); radius >= 1; radius /= 2) {
        const hn::RebindToUnsigned<Ints> words;
        auto bits = hn::Iota(words, Scramble(sweep_.random_base + radius) + x);
        bits = hn::Mul(hn::Xor(bits, hn::ShiftRight<16>(bits)), hn::Set(words, 0x7FEB352DU));
        bits = hn::Mul(hn::Xor(bits, hn::ShiftRight<15>(bits)), hn::Set(words, 0x846CA68BU));
        bits = hn::Xor(bits, hn::ShiftRight<16>(bits));
        const Vec high = hn::BitCast(kInts, hn::ShiftRight<16>(bits));
        const Vec low = hn::BitCast(kInts, hn::And(bits, hn::Set(words, 0xFFFFU)));
        Propose(x, Draw(Columns(x), hn::LoadU(kInts, dx_ + x), radius, target_width_, high),
                Draw(hn::Set(kInts, y_), hn::LoadU(kInts, dy_ + x), radius, target_height_, low),
                InRow(x), out);
      }
    });
  }

 private:
  [[nodiscard]] HWY_INLINE const std::int16_t* Source(int x) const {
    return source_ + std::size_t{kFeatureSize} * step_ * x;
  }
  [[nodiscard]] HWY_INLINE Vec Columns(int x) const {
    return hn::Add(hn::Set(kInts, x * step_), hn::Mul(hn::Iota(kInts, 0), hn::Set(kInts, step_)));
  }
  [[nodiscard]] HWY_INLINE Mask InRow(int x) const {
    return hn::Lt(hn::Iota(kInts, x), hn::Set(kInts, width_));
  }

  // Null if the offset is not allowed.
  [[nodiscard]] HWY_INLINE const std::int16_t* Match(int x, int dx, int dy) const {
    const unsigned to_x = x * step_ + dx;
    const unsigned to_y = y_ + dy;
    if (to_x >= static_cast<unsigned>(target_width_) ||
        to_y >= static_cast<unsigned>(target_height_) || dx * dx + dy * dy < min_squared_) {
      return nullptr;
    }
    return target_ + std::size_t{kFeatureSize} * (to_y * target_width_ + to_x);
  }

  // Along one axis, the offset to a place inside the target and within `radius` of the best match.
  // `fraction`, of 65536, says which.
  static HWY_INLINE Vec Draw(Vec from, Vec offset, int radius, int size, Vec fraction) {
    const Vec last = hn::Set(kInts, size - 1);
    const Vec centre = hn::Min(hn::Max(hn::Add(from, offset), hn::Zero(kInts)), last);
    const Vec low = hn::Max(hn::Sub(centre, hn::Set(kInts, radius)), hn::Zero(kInts));
    const Vec high = hn::Min(hn::Add(centre, hn::Set(kInts, radius)), last);
    const Vec span = hn::Add(hn::Sub(high, low), hn::Set(kInts, 1));
    return hn::Sub(hn::Add(low, hn::ShiftRight<16>(hn::Mul(span, fraction))), from);
  }

  HWY_INLINE void Propose(int x, Vec dx, Vec dy, Mask allowed, Candidates& out) const {
    const Vec to_x = hn::Add(Columns(x), dx);
    const Vec to_y = hn::Add(hn::Set(kInts, y_), dy);
    // Negative if any of these is.
    const Vec margins =
        hn::Or3(hn::Or3(to_x, to_y, hn::Sub(hn::Set(kInts, target_width_ - 1), to_x)),
                hn::Sub(hn::Set(kInts, target_height_ - 1), to_y),
                hn::Sub(hn::Add(hn::Mul(dx, dx), hn::Mul(dy, dy)), hn::Set(kInts, min_squared_)));
    allowed = hn::And(allowed, hn::Gt(margins, hn::Set(kInts, -1)));
    const Vec block = hn::Add(hn::Mul(to_y, hn::Set(kInts, target_width_)), to_x);
    Candidate& candidate = out.list[out.count++];
    candidate.dx = dx;
    candidate.dy = dy;
    candidate.floor = hn::IfThenZeroElse(allowed, hn::Set(kInts, kNoCost));
    static_assert(kFeatureSize / kPlaceUnit == 1 << 2);
    hn::Store(hn::IfThenElseZero(allowed, hn::ShiftLeft<2>(block)), kInts, candidate.places.data());
  }

  // Proposes the offsets of a neighbour, and the first-order guess from the block beyond it.
  HWY_INLINE void Follow(int x, const std::int32_t* near_dx, const std::int32_t* near_dy,
                         const std::int32_t* far_dx, const std::int32_t* far_dy,
                         Candidates& out) const {
    const Vec dx = hn::LoadU(kInts, near_dx);
    const Vec dy = hn::LoadU(kInts, near_dy);
    Propose(x, dx, dy, InRow(x), out);
    const Vec change_x = hn::Sub(dx, hn::LoadU(kInts, far_dx));
    const Vec change_y = hn::Sub(dy, hn::LoadU(kInts, far_dy));
    const Vec change = hn::Max(hn::Abs(change_x), hn::Abs(change_y));
    const Mask related = hn::And(hn::Lt(change, hn::Set(kInts, kMaxOffsetStep * step_ + 1)),
                                 hn::Gt(change, hn::Zero(kInts)));
    if (hn::AllFalse(kInts, related)) return;
    Propose(x, hn::Add(dx, change_x), hn::Add(dy, change_y), hn::And(related, InRow(x)), out);
  }

  HWY_INLINE void Offer(int x, int dx, int dy) {
    const std::int16_t* match = Match(x, dx, dy);
    if (match == nullptr) return;
    const std::int32_t cost = hn::GetLane(hn::SumOfLanes(kInts, CostParts(Source(x), match)));
    if (cost >= costs_[x]) return;
    costs_[x] = cost;
    dx_[x] = dx;
    dy_[x] = dy;
  }

  static HWY_INLINE void Prefetch(const std::int16_t* target, const Candidate& candidate) {
    for (const std::int32_t place : candidate.places) __builtin_prefetch(BlockAt(target, place));
  }

  // Asks for one of the `coming` before each that it measures, as a burst would hold up the sums.
  HWY_INLINE void KeepBest(int x, const Candidates& candidates, std::span<const Candidate>& coming,
                           const Best& best) {
    const bool whole = x + kLanes <= width_;
    const std::int16_t* source = whole ? Source(x) : tail_.data();
    const std::size_t stride = whole ? kFeatureSize * step_ : kFeatureSize;
    Vec dx = hn::LoadU(kInts, best.dx + x);
    Vec dy = hn::LoadU(kInts, best.dy + x);
    Vec least = hn::LoadU(kInts, best.costs + x);
    for (const Candidate& candidate : std::span(candidates.list).first(candidates.count)) {
      if (!coming.empty()) {
        Prefetch(target_, coming.front());
        coming = coming.subspan(1);
      }
      const Vec cost =
          hn::Max(candidate.floor, Costs(source, stride, target_, candidate.places.data()));
      const Mask better = hn::Lt(cost, least);
      dx = hn::IfThenElse(better, candidate.dx, dx);
      dy = hn::IfThenElse(better, candidate.dy, dy);
      least = hn::Min(cost, least);
    }
    hn::StoreU(dx, kInts, best.dx + x);
    hn::StoreU(dy, kInts, best.dy + x);
    hn::StoreU(least, kInts, best.costs + x);
  }

  // Lets propose(x, candidates) choose for each vector of blocks, and keeps the best.
  template <class Proposer>
  HWY_INLINE void TryEverywhere(const Best& best, const Proposer& propose) {
    std::array<Candidates, kRing> ring;
    const int vectors = (width_ + kLanes - 1) / kLanes;
    for (int v = 0; v < vectors + kLookAhead; ++v) {
      Candidates& slot = ring[v % kRing];
      slot.count = 0;
      if (v < vectors) propose(v * kLanes, slot);
      // Makes the compiler read the places back from memory, which beats taking the vectors apart.
      HWY_FENCE;
      std::span<const Candidate> coming(slot.list.data(), slot.count);
      if (const int due = v - kLookAhead; due >= 0)
        KeepBest(due * kLanes, ring[due % kRing], coming, best);
      for (const Candidate& candidate : coming) Prefetch(target_, candidate);
    }
  }

  const RowSweep& sweep_;
  int step_, y_, width_;
  const std::int16_t* source_;
  const std::int16_t* target_;
  std::int32_t* dx_;
  std::int32_t* dy_;
  std::int32_t* costs_;
  int target_width_, target_height_, min_squared_;
  // The row's last blocks, where they do not fill a vector.
  std::array<std::int16_t, std::size_t{kLanes} * kFeatureSize> tail_{};
};

HWY_FLATTEN void ImproveOneRow(const RowSweep& sweep, OffsetRow& row) {
  std::vector<std::int32_t> costs(FieldSide(sweep.source.width, sweep.step) + kLanes, kNoCost);
  RowImprover improver(sweep, row, costs.data());
  improver.FromPreviousRows();
  improver.AlongRow();
  if (sweep.options.random_search) {
    improver.RandomlyRoundBest();
  } else {
    improver.NextToBest();
  }
}

}  // namespace copymove::patchmatch::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace copymove::patchmatch {

HWY_EXPORT(ImproveOneRow);

void ImproveRow(const RowSweep& sweep, OffsetRow& row) {
  HWY_DYNAMIC_DISPATCH(ImproveOneRow)(sweep, row);
}

}  // namespace copymove::patchmatch
#endif
