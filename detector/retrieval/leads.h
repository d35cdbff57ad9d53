// From keypoint matches between two pictures to the pairs that they point to.
#pragma once

#include <copymove/internal/retrieval.h>

#include "detector/candidates.h"

namespace copymove {

// Keeps the `count` closest matches, puts the best borne out first, and sets the lead's support.
void Rank(Lead& lead, std::size_t count);

// Grows and weighs what the lead points to.
Candidates GrowLead(const Lead& lead, const Scene& earlier, const Scene& later,
                    const Options& settings);

}  // namespace copymove
