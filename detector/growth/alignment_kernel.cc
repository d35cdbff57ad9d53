#include "detector/growth/alignment_kernel.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "detector/growth/alignment_kernel.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace copymove::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using Tag = hn::CappedTag<float, SampleTable::kLanes>;
using Floats = hn::Vec<Tag>;
using Table = SampleTable;

HWY_INLINE float Total(Floats v) { return hn::GetLane(hn::SumOfLanes(Tag(), v)); }

HWY_INLINE Floats Linear(const float* row, Floats x, Floats y) {
  return hn::MulAdd(hn::Set(Tag(), row[0]), x,
                    hn::MulAdd(hn::Set(Tag(), row[1]), y, hn::Set(Tag(), row[2])));
}

MatchSums ReadAll(Table& table, const PlaneWindow& target, const float* warp) {
  const Tag tag;
  const Floats zero = hn::Zero(tag);
  const Floats right = hn::Set(tag, static_cast<float>(target.width - 1));
  const Floats bottom = hn::Set(tag, static_cast<float>(target.height - 1));
  for (std::size_t i = 0; i < table.size(); i += hn::Lanes(tag)) {
    const Floats from_x = hn::LoadU(tag, table[Table::kX] + i);
    const Floats from_y = hn::LoadU(tag, table[Table::kY] + i);
    const Floats scale = hn::Div(hn::Set(tag, 1.0F), Linear(warp + 6, from_x, from_y));
    const Floats x = hn::Mul(Linear(warp, from_x, from_y), scale);
    const Floats y = hn::Mul(Linear(warp + 3, from_x, from_y), scale);
    const auto inside = hn::And(hn::And(hn::Ge(x, zero), hn::Lt(x, right)),
                                hn::And(hn::Ge(y, zero), hn::Lt(y, bottom)));
    hn::StoreU(hn::IfThenElseZero(inside, x), tag, table[Table::kToX] + i);
    hn::StoreU(hn::IfThenElseZero(inside, y), tag, table[Table::kToY] + i);
    hn::StoreU(hn::IfThenElseZero(inside, hn::LoadU(tag, table[Table::kIsSample] + i)), tag,
               table[Table::kIsMatched] + i);
  }
  InterpolateAt(target, table[Table::kToX], table[Table::kToY], static_cast<int>(table.size()),
                table[Table::kMatch]);
  Floats vv = zero;
  Floats vm = zero;
  Floats mm = zero;
  Floats count = zero;
  for (std::size_t i = 0; i < table.size(); i += hn::Lanes(tag)) {
    const Floats is_matched = hn::LoadU(tag, table[Table::kIsMatched] + i);
    const Floats match = hn::Mul(is_matched, hn::LoadU(tag, table[Table::kMatch] + i));
    const Floats value = hn::Mul(is_matched, hn::LoadU(tag, table[Table::kValue] + i));
    hn::StoreU(match, tag, table[Table::kMatch] + i);
    vv = hn::MulAdd(value, value, vv);
    vm = hn::MulAdd(value, match, vm);
    mm = hn::MulAdd(match, match, mm);
    count = hn::Add(count, is_matched);
  }
  return {Total(vv), Total(vm), Total(mm), Total(count)};
}

// One row at a time, so that its sums stay in registers.
template <int kRow>
void SumRows(Table& table, const StepTerms& terms, Equations& equations) {
  const Tag tag;
  Floats sums[kRow + 1];
  for (Floats& sum : sums) sum = hn::Zero(tag);
  Floats pull = hn::Zero(tag);
  const Floats per_radius = hn::Set(tag, terms.per_radius);
  for (std::size_t i = 0; i < table.size(); i += hn::Lanes(tag)) {
    const Floats x = hn::Mul(hn::LoadU(tag, table[Table::kX] + i), per_radius);
    const Floats y = hn::Mul(hn::LoadU(tag, table[Table::kY] + i), per_radius);
    const Floats gx = hn::LoadU(tag, table[Table::kGradientX] + i);
    const Floats gy = hn::LoadU(tag, table[Table::kGradientY] + i);
    const Floats inward = hn::Neg(hn::MulAdd(gx, x, hn::Mul(gy, y)));
    const Floats change[] = {hn::Mul(gx, x),     hn::Mul(gx, y),    gx,
                             hn::Mul(gy, x),     hn::Mul(gy, y),    gy,
                             hn::Mul(inward, x), hn::Mul(inward, y)};
    const Floats weighted = hn::Mul(change[kRow], hn::LoadU(tag, table[Table::kWeight] + i));
    for (int j = 0; j <= kRow; ++j) sums[j] = hn::MulAdd(weighted, change[j], sums[j]);
    pull = hn::MulAdd(weighted, hn::LoadU(tag, table[Table::kError] + i), pull);
  }
  for (int j = 0; j <= kRow; ++j) equations[kRow][j] = Total(sums[j]);
  equations[kRow].back() = Total(pull);
  if constexpr (kRow < 7) {
    if (kRow + 1 < terms.parameters) SumRows<kRow + 1>(table, terms, equations);
  }
}

Equations SumAll(Table& table, const StepTerms& terms) {
  const Tag tag;
  for (std::size_t i = 0; i < table.size(); i += hn::Lanes(tag)) {
    const Floats error =
        hn::MulSub(hn::Set(tag, terms.gain), hn::LoadU(tag, table[Table::kMatch] + i),
                   hn::LoadU(tag, table[Table::kValue] + i));
    const Floats doubt =
        hn::MulAdd(hn::Mul(error, error), hn::Set(tag, terms.tolerance), hn::Set(tag, 1.0F));
    hn::StoreU(error, tag, table[Table::kError] + i);
    hn::StoreU(hn::Div(hn::LoadU(tag, table[Table::kIsMatched] + i), doubt), tag,
               table[Table::kWeight] + i);
  }
  Equations equations{};
  SumRows<0>(table, terms, equations);
  return equations;
}

}  // namespace copymove::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace copymove {

HWY_EXPORT(ReadAll);
HWY_EXPORT(SumAll);

MatchSums ReadMatches(SampleTable& samples, const PlaneWindow& target, const float* warp) {
  return HWY_DYNAMIC_DISPATCH(ReadAll)(samples, target, warp);
}

Equations SumEquations(SampleTable& samples, const StepTerms& terms) {
  return HWY_DYNAMIC_DISPATCH(SumAll)(samples, terms);
}

}  // namespace copymove
#endif
