// From pairs of regions, found in any order and any number of times, to the list that users read.
#pragma once

#include <copymove/detector.h>

#include <optional>
#include <string>
#include <vector>

#include "detector/geometry/warp.h"

namespace copymove {

// With its sides swapped.
Clone Reversed(Clone pair);

// Fills in what its map says: the turn, the scales and the mirroring.
void ReadMap(Clone& pair);

// Pieces of one copy become one pair, pairs that share a region become one group, and a pair that
// the rest of its group implies is folded into them. No pixel is lost. The strongest comes
// first, or else the largest, and expected repeats come last.
std::vector<Clone> GroupPairs(std::vector<Clone> pairs, const cv::Mat1f& grey);

// The same for pairs whose side a lies in one image, and side b in another. In both, a pair
// keeps a similarity that it has, and the images are needed only for the rest.
std::vector<Clone> GroupPairs(std::vector<Clone> pairs, const cv::Mat1f& first,
                              const cv::Mat1f& second);

}  // namespace copymove
