// The six steps of Cozzolino, Poggi and Verdoliva, "Efficient dense-field copy-move forgery
// detection" (2015), with the defaults of their release.
#pragma once

#include <copymove/detector.h>

#include "detector/coverage.h"
#include "detector/image/grey.h"
#include "detector/search/matching.h"

namespace copymove {

// Step 1: the median of each offset component over a disc.
OffsetField MedianFilter(const OffsetField& field);

// Steps 2 and 3: 255 where an affine model fits the offsets round a block, and its own is long.
cv::Mat1b CoherentBlocks(const OffsetField& field, int min_distance);

// All six. Steps 4 to 6 drop small regions, mark the matches of the rest, and dilate.
Findings PublishedPostprocessing(const OffsetField& field, const Grey& grey,
                                 const Options& settings);

}  // namespace copymove
