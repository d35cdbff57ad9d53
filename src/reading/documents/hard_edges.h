// A browser smooths every edge that it draws, and sketches are read as if nothing did.
#pragma once

#include <opencv2/core.hpp>

namespace copymove {

// Gives each blended pixel of a page's two sketches to one side of its edge. They may be one
// picture.
void HardenEdges(cv::Mat3b numbered, cv::Mat3b ramp);

}  // namespace copymove
