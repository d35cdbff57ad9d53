// Two panels that were cut from one place of one original.
#pragma once

#include "detector/edits/originals.h"

namespace copymove {

// The pair of their shared parts, with side a in `one`. It has the evidence of the less surely
// found. Empty unless they overlap there. Photos that have one frame, or lie one within the other,
// may be channels or an inset, which only the comparison of the two can tell.
std::optional<Clone> SharedOriginal(const PanelCheck& one, const PanelCheck& other,
                                    const std::function<cv::Mat3b(std::size_t)>& pixels_of);

}  // namespace copymove
