// Pages that are pictures: scanned, or flattened.
#pragma once

#include <opencv2/core.hpp>

#include "src/reading/documents/page.h"

namespace copymove {

// Whether images cover the page.
bool IsCoveredByImages(const ShownPage& page);

// If `pixels`, which show the whole page, are print on paper, makes the page's pieces the photos
// and blots on it and returns true.
bool DivideScan(const cv::Mat3b& pixels, ShownPage& page);

}  // namespace copymove
