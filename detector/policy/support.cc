#include "detector/policy/support.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "detector/geometry/regions.h"
#include "detector/verdict/model.h"

namespace copymove {
namespace {

// For each Kinship.
constexpr std::array kSupportReasons = {
    "", "For a copy: another piece, which is a copy on its own evidence, was moved the same way.",
    "For a copy: one side is also part of another pair, which is a copy on its own evidence.",
    "For a copy: it adjoins another pair, which is a copy on its own evidence.",
    "For a copy: another pair here is a copy on its own evidence."};

// A copy is much surer by so much evidence.
constexpr double kMuchSurer = 0.6;
// A side spills over if it holds this share of another, and is so many times as large.
constexpr double kHeldShare = 0.7;
constexpr double kSpill = 1.25;

// Copies in one picture were worn alike, so a pair that is larger than a copy, or fits much worse,
// is more often the row of like things that the copy was added to. Both are logarithms of ratios.
constexpr double kMostLarger = 0.2;
constexpr double kMostWorse = 0.7;

bool CanSupport(const WeighedPair& copy, const WeighedPair& pair) {
  const auto size = [](const WeighedPair& one) {
    return std::log(std::get<AlignedPair>(one.aligned).a.area);
  };
  return size(pair) < size(copy) + kMostLarger && pair.mismatch < copy.mismatch + kMostWorse;
}

bool IsOfRegions(const WeighedPair& pair) {
  return std::holds_alternative<AlignedPair>(pair.aligned) && pair.clone.expected.empty();
}

}  // namespace

void DropOvergrown(std::vector<WeighedPair>& pairs, bool one_image) {
  if (!one_image) return;
  std::vector<Clone> copies;
  for (const WeighedPair& pair : pairs) {
    if (IsOfRegions(pair) && pair.clone.evidence >= kDefaultMinEvidence)
      copies.push_back(pair.clone);
  }
  std::erase_if(pairs, [&](const WeighedPair& pair) {
    const auto spills = [&](const Region& side) {
      const auto holds = [&](const Region& part) {
        return side.area >= kSpill * part.area && SharedArea(side, part) >= kHeldShare * part.area;
      };
      return std::ranges::any_of(copies, [&](const Clone& copy) {
        return copy.evidence >= pair.clone.evidence.value_or(0) + kMuchSurer &&
               (holds(copy.a) || holds(copy.b));
      });
    };
    return IsOfRegions(pair) && pair.clone.evidence < kStrongEvidence && spills(pair.clone.a) &&
           spills(pair.clone.b);
  });
}

void AddSupport(std::span<WeighedPair> pairs) {
  std::vector<const WeighedPair*> copies;
  std::vector<WeighedPair*> doubtful;
  for (WeighedPair& pair : pairs) {
    if (!IsOfRegions(pair)) continue;
    if (pair.clone.evidence >= kDefaultMinEvidence)
      copies.push_back(&pair);
    else if (pair.clone.evidence > kListedEvidence && !pair.is_discounted)
      doubtful.push_back(&pair);
  }
  for (WeighedPair* pair : doubtful) {
    const double own = pair->clone.evidence.value_or(0);
    const char* reason = nullptr;
    for (const WeighedPair* copy : copies) {
      if (!CanSupport(*copy, *pair)) continue;
      const Kinship kinship =
          KinshipOf(std::get<AlignedPair>(pair->aligned), std::get<AlignedPair>(copy->aligned));
      const double evidence = std::min(own + SupportOf(kinship), copy->clone.evidence.value_or(0));
      if (evidence <= pair->clone.evidence) continue;
      pair->clone.evidence = evidence;
      reason = kSupportReasons.at(static_cast<std::size_t>(kinship));
    }
    if (reason != nullptr) pair->clone.reasons.insert(pair->clone.reasons.begin(), reason);
  }
}

}  // namespace copymove
