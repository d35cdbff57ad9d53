// Which strips, and which of their lanes, are worth laying on each other.
#pragma once

#include <span>
#include <vector>

#include "detector/blots/strip_alignment.h"

namespace copymove {

// How well worth aligning two runs of so many bands are, whose descriptions have this product.
float PriorityOf(float likeness, int bands);

// Compares every run of the strip with every run of each of the others, which may include itself,
// and aligns the likeliest. No two of the pairs say the same.
std::vector<StripPair> MatchStrip(const Strip& strip, std::span<const Strip* const> others);

}  // namespace copymove
