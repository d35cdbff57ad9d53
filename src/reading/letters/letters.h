// Which letter names which panel.
#pragma once

#include <copymove/detector.h>

#include <span>

#include "detector/figure_markup.h"

namespace copymove {

// Reads the letters from the figure's text or its pixels. A panel whose letter is in doubt gets
// none.
void LabelPanels(const cv::Mat1b& grey, std::span<const FigureWord> words,
                 std::vector<Panel>& panels);

}  // namespace copymove
