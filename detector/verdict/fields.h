// The verdict on two panels that may show one specimen.
#pragma once

#include "detector/fields/tiles.h"

namespace copymove {

// From this FieldPair::noise up, two panels are one exposure.
inline constexpr double kSameNoise = 0.7;

double EvidenceOf(const FieldPair& pair);

// With its evidence and reasons, over the whole overlap.
Clone ScoreFields(const FieldPair& pair);

}  // namespace copymove
