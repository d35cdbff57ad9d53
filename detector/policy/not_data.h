// Pairs that agree for a reason which has nothing to do with the specimen.
#pragma once

#include "detector/compare/compare.h"

namespace copymove {

// Takes to that of a look-alike the evidence of each shape that is mirrored onto itself, each label
// that two panels carry in one corner, all lettering, and each pair in artwork or vector art; and
// of two snapshots of one place. Its first reason says which.
void DiscountWhatIsNotData(const CandidatePair& pictures, std::span<WeighedPair> pairs);

}  // namespace copymove
