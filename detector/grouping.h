// From pairs of regions, found in any order and any number of times, to the list that users read.
#pragma once

#include <copymove/detector.h>

#include <vector>

#include "detector/affine.h"

namespace copymove {

struct Pair {
  Region a;
  Region b;
  Affine map;  // From a to b.
};

inline Pair Reversed(const Pair& pair) { return {pair.b, pair.a, Invert(pair.map)}; }

// Pieces of one copy become one pair, pairs that share a region become one group, and a pair that
// the rest of its group implies is folded into them. No pixel is lost. The largest comes first.
std::vector<Clone> GroupPairs(std::vector<Pair> pairs, const cv::Mat1f& grey);

}  // namespace copymove
