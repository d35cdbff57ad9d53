// Pairs that agree for a reason which has nothing to do with the specimen.
#pragma once

#include "detector/compare/compare.h"

namespace copymove {

// If it is a shape mirrored onto itself, or a label that two panels carry in one corner, takes its
// evidence down to that of a look-alike and says why.
void DiscountIfNotData(const CandidatePair& pictures, WeighedPair& weighed);

}  // namespace copymove
