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
// In blocks: far enough to cover the latency of memory, and within the rows' margin.
constexpr int kPrefetchDistance = 32;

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

// The costs of kCount neighbouring source blocks against the target's blocks `matches`.
template <int kCount, class D>
HWY_INLINE Vec Costs(D d, const std::int16_t* source, const std::int16_t* target,
                     const std::int32_t* matches) {
  if constexpr (kCount == 1) {
    return CostParts(source, target + std::size_t{kFeatureSize} * static_cast<unsigned>(*matches));
  } else {
    constexpr int kHalf = kCount / 2;
    const auto first = Costs<kHalf>(d, source, target, matches);
    const auto second = Costs<kHalf>(d, source + kHalf * kFeatureSize, target, matches + kHalf);
    return hn::Add(ConcatEven(d, second, first), ConcatOdd(d, second, first));
  }
}

// The best matches so far of kLanes neighbouring blocks.
struct Best {
  Vec dx, dy, cost;
};

class RowImprover {
 public:
  RowImprover(const RowSweep& sweep, OffsetRow& row, std::int32_t* costs)
      : sweep_(sweep),
        source_(&sweep.source.values[std::size_t{kFeatureSize} * sweep.y * sweep.source.width]),
        target_(sweep.target.values.data()),
        dx_(row.dx()),
        dy_(row.dy()),
        costs_(costs),
        y_(sweep.y),
        width_(sweep.source.width),
        target_width_(sweep.target.width),
        target_height_(sweep.target.height),
        min_squared_(sweep.options.min_offset * sweep.options.min_offset) {
    const int whole = width_ / kLanes * kLanes;
    std::copy(source_ + whole * kFeatureSize, source_ + width_ * kFeatureSize, tail_.begin());
  }

  HWY_INLINE void FromPreviousRows() {
    const std::int32_t* near_dx = sweep_.previous.dx();
    const std::int32_t* near_dy = sweep_.previous.dy();
    const Vec max_step = hn::Set(kInts, kMaxOffsetStep + 1);
    for (int x = 0; x < width_; x += kLanes) {
      Prefetch(x + kPrefetchDistance, near_dx, near_dy, 0);
      Prefetch(x + kPrefetchDistance, dx_, dy_, 0);
      Best best{hn::Set(kInts, kNoMatch), hn::Zero(kInts), hn::Set(kInts, kNoCost)};
      Offer(x, hn::LoadU(kInts, dx_ + x), hn::LoadU(kInts, dy_ + x), InRow(x), best);
      for (const int side : {0, -1, 1}) {
        const Vec dx = hn::LoadU(kInts, near_dx + x + side);
        const Vec dy = hn::LoadU(kInts, near_dy + x + side);
        Offer(x, dx, dy, InRow(x), best);
        const Vec step_x = hn::Sub(dx, hn::LoadU(kInts, sweep_.earlier.dx() + x + 2 * side));
        const Vec step_y = hn::Sub(dy, hn::LoadU(kInts, sweep_.earlier.dy() + x + 2 * side));
        const Mask related = hn::Lt(hn::Max(hn::Abs(step_x), hn::Abs(step_y)), max_step);
        Offer(x, hn::Add(dx, step_x), hn::Add(dy, step_y), hn::And(related, InRow(x)), best);
      }
      Keep(x, best);
    }
  }

  // Each block depends on the one before, so this step takes them one at a time.
  HWY_INLINE void AlongRow() {
    const int direction = sweep_.direction;
    int near_dx = kNoMatch;
    int near_dy = 0;
    int step_x = 0;
    int step_y = 0;
    for (int i = 0, x = direction > 0 ? 0 : width_ - 1; i < width_; ++i, x += direction) {
      int dx = dx_[x];
      int dy = dy_[x];
      const auto offer = [&](int new_dx, int new_dy) HWY_ATTR {
        if (((new_dx ^ dx) | (new_dy ^ dy)) == 0) return;
        const std::int32_t cost = Cost(x, new_dx, new_dy);
        if (cost >= costs_[x]) return;
        costs_[x] = cost;
        dx_[x] = dx = new_dx;
        dy_[x] = dy = new_dy;
      };
      offer(near_dx, near_dy);
      if (static_cast<unsigned>(std::max(std::abs(step_x), std::abs(step_y)) - 1) <
          kMaxOffsetStep) {
        offer(near_dx + step_x, near_dy + step_y);
      }
      step_x = dx - std::exchange(near_dx, dx);
      step_y = dy - std::exchange(near_dy, dy);
    }
  }

  HWY_INLINE void NextToBest() {
    const Vec one = hn::Set(kInts, 1);
    for (int x = 0; x < width_; x += kLanes) {
      Prefetch(x + kPrefetchDistance, dx_, dy_, 1);
      Prefetch(x + kPrefetchDistance, dx_, dy_, -1);
      const Best start = Kept(x);
      const Mask matched = hn::Lt(start.cost, hn::Set(kInts, kNoCost));
      Best best = start;
      Offer(x, hn::Sub(start.dx, one), start.dy, matched, best);
      Offer(x, hn::Add(start.dx, one), start.dy, matched, best);
      Offer(x, start.dx, hn::Sub(start.dy, one), matched, best);
      Offer(x, start.dx, hn::Add(start.dy, one), matched, best);
      Keep(x, best);
    }
  }

  // Draws for all radii of the next blocks, and asks for their memory, while it measures these.
  HWY_INLINE void RandomlyRoundBest() {
    using Draws = std::array<std::array<Vec, 2>, 15>;
    std::array<Draws, 2> draws;
    const int largest = std::max(target_width_, target_height_);
    for (int x = 0; x < width_ + kLanes; x += kLanes) {
      if (x < width_) {
        auto* draw = draws[x / kLanes % 2].data();
        for (int radius = largest; radius >= 1; radius /= 2) *draw++ = Draw(x, radius);
      }
      if (x == 0) continue;
      const int at = x - kLanes;
      Best best = Kept(at);
      const auto* draw = draws[at / kLanes % 2].data();
      for (int radius = largest; radius >= 1; radius /= 2, ++draw) {
        Offer(at, (*draw)[0], (*draw)[1], InRow(at), best);
      }
      Keep(at, best);
    }
  }

 private:
  [[nodiscard]] HWY_INLINE Mask InRow(int x) const {
    return hn::Lt(hn::Iota(kInts, x), hn::Set(kInts, width_));
  }
  [[nodiscard]] HWY_INLINE Best Kept(int x) const {
    return {hn::LoadU(kInts, dx_ + x), hn::LoadU(kInts, dy_ + x), hn::LoadU(kInts, costs_ + x)};
  }
  HWY_INLINE void Keep(int x, const Best& best) {
    hn::StoreU(best.dx, kInts, dx_ + x);
    hn::StoreU(best.dy, kInts, dy_ + x);
    hn::StoreU(best.cost, kInts, costs_ + x);
  }

  // The blocks that offsets point to, or block 0 where `valid` is or becomes false.
  HWY_INLINE Vec Targets(int x, Vec dx, Vec dy, Mask& valid) const {
    const Vec to_x = hn::Add(hn::Iota(kInts, x), dx);
    const Vec to_y = hn::Add(hn::Set(kInts, y_), dy);
    const Vec beyond = hn::Or(hn::Sub(hn::Set(kInts, target_width_ - 1), to_x),
                              hn::Sub(hn::Set(kInts, target_height_ - 1), to_y));
    valid = hn::And(valid, hn::Gt(hn::Or(hn::Or(to_x, to_y), beyond), hn::Set(kInts, -1)));
    return hn::IfThenElseZero(valid, hn::Add(hn::Mul(to_y, hn::Set(kInts, target_width_)), to_x));
  }

  HWY_INLINE void Prefetch(int x, Vec dx, Vec dy) const {
    Mask valid = InRow(x);
    HWY_ALIGN std::array<std::int32_t, kLanes> blocks;
    hn::Store(Targets(x, dx, dy, valid), kInts, blocks.data());
    for (const std::int32_t block : blocks) {
      __builtin_prefetch(target_ + std::size_t{kFeatureSize} * static_cast<unsigned>(block));
    }
  }
  HWY_INLINE void Prefetch(int x, const std::int32_t* dx, const std::int32_t* dy, int down) const {
    Prefetch(x, hn::LoadU(kInts, dx + x), hn::Add(hn::LoadU(kInts, dy + x), hn::Set(kInts, down)));
  }

  HWY_INLINE void Offer(int x, Vec dx, Vec dy, Mask valid, Best& best) const {
    const Vec squared = hn::Add(hn::Mul(dx, dx), hn::Mul(dy, dy));
    valid = hn::AndNot(hn::Lt(squared, hn::Set(kInts, min_squared_)), valid);
    HWY_ALIGN std::array<std::int32_t, kLanes> blocks;
    hn::Store(Targets(x, dx, dy, valid), kInts, blocks.data());
    const std::int16_t* source = x + kLanes <= width_ ? source_ + x * kFeatureSize : tail_.data();
    const Vec cost = Costs<kLanes>(kInts, source, target_, blocks.data());
    const Mask better = hn::And(valid, hn::Lt(cost, best.cost));
    best = {hn::IfThenElse(better, dx, best.dx), hn::IfThenElse(better, dy, best.dy),
            hn::IfThenElse(better, cost, best.cost)};
  }

  [[nodiscard]] HWY_INLINE std::int32_t Cost(int x, int dx, int dy) const {
    const unsigned to_x = x + dx;
    const unsigned to_y = y_ + dy;
    if (to_x >= static_cast<unsigned>(target_width_) ||
        to_y >= static_cast<unsigned>(target_height_) || dx * dx + dy * dy < min_squared_) {
      return kNoCost;
    }
    const std::int16_t* match = target_ + std::size_t{kFeatureSize} * (to_y * target_width_ + to_x);
    return hn::GetLane(hn::SumOfLanes(kInts, CostParts(source_ + x * kFeatureSize, match)));
  }

  // Offsets to random blocks within `radius` of the best matches, and inside the target.
  [[nodiscard]] HWY_INLINE std::array<Vec, 2> Draw(int x, int radius) const {
    const hn::RebindToUnsigned<Ints> words;
    auto bits = hn::Iota(words, Scramble(sweep_.random_base + radius) + x);
    bits = hn::Mul(hn::Xor(bits, hn::ShiftRight<16>(bits)), hn::Set(words, 0x7FEB352DU));
    bits = hn::Mul(hn::Xor(bits, hn::ShiftRight<15>(bits)), hn::Set(words, 0x846CA68BU));
    bits = hn::Xor(bits, hn::ShiftRight<16>(bits));
    const auto along = [&](Vec from, Vec offset, int size, decltype(bits) fraction) HWY_ATTR {
      const Vec last = hn::Set(kInts, size - 1);
      const Vec centre = hn::Min(hn::Max(hn::Add(from, offset), hn::Zero(kInts)), last);
      const Vec low = hn::Max(hn::Sub(centre, hn::Set(kInts, radius)), hn::Zero(kInts));
      const Vec high = hn::Min(hn::Add(centre, hn::Set(kInts, radius)), last);
      const Vec span = hn::Add(hn::Sub(high, low), hn::Set(kInts, 1));
      const Vec step = hn::ShiftRight<16>(hn::Mul(span, hn::BitCast(kInts, fraction)));
      return hn::Sub(hn::Add(low, step), from);
    };
    const Best best = Kept(x);
    const Vec dx = along(hn::Iota(kInts, x), best.dx, target_width_, hn::ShiftRight<16>(bits));
    const Vec dy =
        along(hn::Set(kInts, y_), best.dy, target_height_, hn::And(bits, hn::Set(words, 0xFFFFU)));
    Prefetch(x, dx, dy);
    return {dx, dy};
  }

  const RowSweep& sweep_;
  const std::int16_t* source_;
  const std::int16_t* target_;
  std::int32_t* HWY_RESTRICT dx_;
  std::int32_t* HWY_RESTRICT dy_;
  std::int32_t* HWY_RESTRICT costs_;
  int y_, width_, target_width_, target_height_, min_squared_;
  // The row's last blocks, where they do not fill a vector.
  std::array<std::int16_t, std::size_t{kLanes} * kFeatureSize> tail_{};
};

void ImproveOneRow(const RowSweep& sweep, OffsetRow& row) {
  std::vector<std::int32_t> costs(sweep.source.width + kLanes);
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
