// Growing hypotheses, the most promising first, until they stop bearing fruit. No model has a say.
#pragma once

#include <span>
#include <stop_token>
#include <vector>

#include "detector/growth/growth.h"

namespace copymove {

struct GrowthOptions {
  // Scales how many hypotheses may come to nothing. More finds fainter copies, for time.
  double effort = 1;
  int min_area = 0;      // In pixels.
  int min_distance = 0;  // In pixels, within one scene.
  std::stop_token stop;
  // If not empty, the statistics are of the hypotheses with an end in this box.
  cv::Rect focus;
};

// What became of the hypotheses.
struct GrowthStatistics {
  int seeds = 0;
  int hypotheses = 0;
  int untried = 0;         // The budget ended first.
  int failed = 0;          // The sides did not agree once they were laid over each other.
  int too_small = 0;       // Under min_area or min_distance.
  bool cut_short = false;  // While close matches were still turning up.
};

// Grows those from `first` on that none of `pairs` explains, and adds to the pairs and the
// statistics. Throws Cancelled.
void GrowAll(std::span<const Hypothesis> hypotheses, std::size_t first,
             const GrowthOptions& options, std::vector<AlignedPair>& pairs,
             GrowthStatistics& statistics);

}  // namespace copymove
