// The order in which hypotheses are grown, and those that need not be.
#pragma once

#include <span>
#include <vector>

#include "detector/growth/growth.h"

namespace copymove {

using Queue = std::vector<const Hypothesis*>;

Queue ByPriority(std::span<const Hypothesis> hypotheses);

// Takes out the first few of which none is likely to grow over another.
Queue TakeDistinct(Queue& queue, std::size_t count);

// Whether the hypothesis lies in the pair and follows its warp.
bool Explains(const AlignedPair& pair, const Hypothesis& hypothesis);

// Whether the seed moves as the link does, wherever it lies.
bool Follows(const Link& link, const Hypothesis& hypothesis);

}  // namespace copymove
