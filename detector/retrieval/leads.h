// Judging how far a set of keypoint matches can be trusted.
#pragma once

#include <copymove/internal/retrieval.h>

namespace copymove {

// Keeps the `count` closest matches, puts the best borne out first, and sets the lead's support.
void Rank(Lead& lead, std::size_t count);

}  // namespace copymove
