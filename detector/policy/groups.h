// From pairs of regions, found in any order and any number of times, to the list that users read.
#pragma once

#include <copymove/detector.h>

namespace copymove {

// Pieces of one copy become one pair, pairs that share a region become one group, and a pair that
// the rest of its group implies is folded into them. No pixel is lost. The strongest comes
// first, or else the largest, and expected repeats come last.
//
// Side a lies in `first` and b in `second`. They are needed only for pairs without a similarity.
std::vector<Clone> GroupPairs(std::vector<Clone> pairs, const cv::Mat1f& first,
                              const cv::Mat1f& second, bool one_image);

}  // namespace copymove
