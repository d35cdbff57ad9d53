// Weighing aligned pairs of each kind, and sorting them into copies and look-alikes.
#pragma once

#include <span>
#include <vector>

#include "detector/blots/strip_alignment.h"
#include "detector/geometry/findings.h"
#include "detector/growth/dense_method.h"
#include "detector/verdict/model.h"

namespace copymove {

// Each with its evidence and reasons, and with side a in the first scene that was searched.
std::vector<Clone> Judge(std::span<const AlignedPair> pairs);
// The same, with side a in the strip that the pair calls a.
Clone Judge(const StripPair& pair);
// The same, with side a in one of `first`.
std::vector<Clone> Judge(std::span<const StripPair> pairs, std::span<const Strip> first);

// Leaves the mask empty. A pair of strips or plots, in `aligned`, is preferred to one of `regions`
// that says the same.
Findings Decide(std::vector<Clone> regions, const std::vector<Clone>& aligned, bool one_image,
                const Options& settings);

void WarnIfCutShort(const Grown& grown, std::vector<std::string>& warnings);

}  // namespace copymove
