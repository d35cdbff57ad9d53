// What the pixels say of a layout where the network, which sees no whole panel, is unsure.
#pragma once

#include "detector/layout/network.h"

namespace copymove {

// The like panels that abut within the box, or the box itself. Both are in the cells of `maps`,
// which were seen in `grey`.
std::vector<cv::Rect> CutAtSeams(const cv::Rect& box, const cv::Mat1f& grey,
                                 const LayoutMaps& maps);

// Whether the whole picture has a seam so plain that it is no shelf, wall or horizon.
bool HasSureSeam(const cv::Mat1f& grey, const LayoutMaps& maps);

// The solid rectangles on a white page that may be photos, in cells.
std::vector<cv::Rect> DoubtfulRectangles(const cv::Mat1f& grey, const LayoutMaps& maps);

}  // namespace copymove
