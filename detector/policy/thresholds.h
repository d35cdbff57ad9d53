// The scale of Clone::evidence. docs/accuracy.md gives the share of untouched pictures that reach
// each level.
#pragma once

#include <cstddef>

namespace copymove {

// Pairs with this much are listed as look-alikes.
inline constexpr double kListedEvidence = 0.5;
// Pairs with this much are clones unless the options say otherwise. It is called moderate.
inline constexpr double kDefaultMinEvidence = 1.4;
inline constexpr double kStrongEvidence = 2.5;
inline constexpr double kVeryStrongEvidence = 3.5;
// That of identical pictures, and the most that any pair is given.
inline constexpr double kMostEvidence = 9;

// Under a low threshold, pairs that fall short by no more than this are still look-alikes.
inline constexpr double kAlwaysListed = 0.5;
// A screening weighs thousands of pairs, so it lists only those that fall short by no more than the
// first, and repeats on purpose that reach the second.
inline constexpr double kNearMiss = 0.4;
inline constexpr double kListedRepeat = 1.0;

// No more pairs of each kind are listed: nobody could read them, and repetitive images have
// thousands.
inline constexpr std::size_t kMaxPairs = 200;
inline constexpr std::size_t kMaxLookAlikes = 24;

}  // namespace copymove
