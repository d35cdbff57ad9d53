// The order in which hypotheses are checked, and which need no check of their own.
#pragma once

#include <vector>

#include "detector/grouping.h"
#include "detector/verification/hypotheses.h"

namespace copymove {

using Queue = std::vector<const Hypothesis*>;

// The most promising first, without those whose seed moved less than `min_distance`.
Queue ByPromise(const std::vector<Hypothesis>& hypotheses, double min_distance);

// Takes out the first `count` of which none is likely to explain another.
Queue TakeDistinct(Queue& queue, std::size_t count);

// Drops those whose seed lies in the pair and follows its map.
void DropExplained(Queue& queue, const Pair& pair);

}  // namespace copymove
