// The scale of Clone::evidence. docs/accuracy.md gives the share of untouched pictures that reach
// each level.
#pragma once

namespace copymove {

// Pairs with this much are listed as look-alikes.
inline constexpr double kListedEvidence = 0.5;
// Pairs with this much are clones unless the options say otherwise. It is called moderate.
inline constexpr double kDefaultMinEvidence = 1.4;
inline constexpr double kStrongEvidence = 2.5;
inline constexpr double kVeryStrongEvidence = 3.5;
// That of identical pictures, and the most that any pair is given.
inline constexpr double kMostEvidence = 9;

}  // namespace copymove
