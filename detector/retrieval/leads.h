// From keypoint matches between two pictures to the pairs that they point to.
#pragma once

#include "detector/growth/dense_method.h"
#include "detector/retrieval/retrieval.h"

namespace copymove {

// A lead with less support is not followed.
inline constexpr double kLeadSupport = 2.0;

// Those by which a collection knows the picture.
std::vector<Keypoint> KeypointsOf(const Scene& scene);

// Keeps the `count` closest matches, puts the best borne out first, and sets the lead's support.
void Rank(Lead& lead, std::size_t count);

// What two pictures have in common, by measuring every keypoint against every other.
Lead Compare(std::span<const Keypoint> earlier, std::span<const Keypoint> later);

// The same, with the later picture taken as a negative.
Lead CompareNegative(std::span<const Keypoint> earlier, std::span<const Keypoint> later);

// Grows what the lead points to.
Grown GrowLead(const Lead& lead, const Scene& earlier, const Scene& later, const Options& settings);

}  // namespace copymove
