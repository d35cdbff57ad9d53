// Blots as a reader sees them. The layout parts one where it has a seam.
#pragma once

#include "detector/blots/strip.h"
#include "detector/image/scene.h"

namespace copymove {

// The boxes of the blots, with those that meet side by side as one.
std::vector<cv::Rect> JoinedBlots(const std::vector<Panel>& panels);

// The columns of a blot down which a line is drawn, or the page shows. Its own ends are none.
std::vector<cv::Range> DividingLines(const cv::Mat1f& grey);

// The blots that are large enough to show an edit.
std::vector<Strip> JoinedStrips(const Scene& scene);

}  // namespace copymove
