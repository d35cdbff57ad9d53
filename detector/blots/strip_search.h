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
std::vector<StripPair> MatchStrip(const DescribedStrip& strip,
                                  std::span<const DescribedStrip* const> others);

// Every strip against itself and those before it.
std::vector<StripPair> MatchWithin(std::span<const Strip> strips);
// Every strip of `second` against those of `first`.
std::vector<StripPair> MatchAcross(std::span<const Strip> first, std::span<const Strip> second);

}  // namespace copymove
