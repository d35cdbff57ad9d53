// From what the network sees to panels.
#pragma once

#include <vector>

#include "detector/layout/network.h"

namespace copymove {

// In the maps' cells, from the top. `pieces` are boxes that are known to hold pictures of their
// own.
std::vector<Panel> FindPanels(const cv::Mat1f& grey, const LayoutMaps& maps,
                              const std::vector<cv::Rect>& pieces);

}  // namespace copymove
