// Weighing two traces, or two clouds of dots, by how many independent samples agree.
#pragma once

#include <copymove/detector.h>

#include "detector/plots/dots.h"
#include "detector/plots/traces.h"

namespace copymove {

// Each with its evidence and reasons. A trace is marked as a ribbon, and dots by their box.
Clone ScorePlots(const TracePair& pair, cv::Size first, cv::Size second);
Clone ScorePlots(const DotPair& pair, cv::Size first, cv::Size second);

}  // namespace copymove
