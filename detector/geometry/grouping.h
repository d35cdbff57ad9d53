// From pairs of regions, found in any order and any number of times, to the list that users read.
#pragma once

#include <copymove/detector.h>

#include <optional>
#include <string>
#include <vector>

#include <copymove/internal/affine.h>

namespace copymove {

struct Pair {
  Region a;
  Region b;
  Affine map;  // From a to b.
  std::optional<double> evidence;
  std::vector<std::string> reasons;
};

inline Pair Reversed(const Pair& pair) {
  return {pair.b, pair.a, Invert(pair.map), pair.evidence, pair.reasons};
}

// Pieces of one copy become one pair, pairs that share a region become one group, and a pair that
// the rest of its group implies is folded into them. No pixel is lost. The strongest comes
// first, or else the largest.
std::vector<Clone> GroupPairs(std::vector<Pair> pairs, const cv::Mat1f& grey);

// The same for pairs whose side a lies in one image, and side b in another.
std::vector<Clone> GroupPairs(std::vector<Pair> pairs, const cv::Mat1f& first,
                              const cv::Mat1f& second);

}  // namespace copymove
