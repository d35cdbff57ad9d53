// Pages that are pictures: scanned, or flattened.
#pragma once

#include <opencv2/core.hpp>

#include "src/reading/documents/page.h"

namespace copymove {

// In pixels: the longer side at which a page is best given to DivideScan.
inline constexpr double kScanSide = 1650;

// Whether images cover the page.
bool IsCoveredByImages(const ShownPage& page);

// If `pixels`, which show the whole page, have lines of print on paper, the page's pieces become
// all that is not print. Any other page stays whole, as one figure.
void DivideScan(const cv::Mat3b& pixels, ShownPage& page);

}  // namespace copymove
