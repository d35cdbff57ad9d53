// Vector code that measures every keypoint's description against every other's.
#pragma once

#include <span>
#include <vector>

#include "detector/search/keypoint.h"

namespace copymove {

// Squared distances. They are whole numbers, so every machine gets the same.
struct TwoNearest {
  bool operator==(const TwoNearest&) const = default;

  int place;  // Of the nearest. Among equals, the first.
  int nearest;
  int second;
};

// For each of the queries, its two nearest in `base`, which holds at least two.
std::vector<TwoNearest> FindTwoNearest(std::span<const Keypoint> base,
                                       std::span<const Keypoint> queries);

}  // namespace copymove
