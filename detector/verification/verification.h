// Checking the search's hypotheses against the pixels.
#pragma once

#include <copymove/detector.h>

#include <vector>

#include "detector/findings.h"
#include "detector/scene.h"
#include "detector/verification/hypotheses.h"
#include "detector/verification/smooth_copies.h"

namespace copymove {

// Grows and judges the hypotheses, the most promising first. The work is bounded by the image's
// size, and a warning says so if that left promising ones unchecked.
Findings Verify(const std::vector<Hypothesis>& hypotheses,
                const std::vector<ReducedSearch>& reduced, const Scene& scene,
                const Options& settings);

}  // namespace copymove
