// The dense method up to its verdict: from one scene, or two, to aligned pairs.
#pragma once

#include <deque>

#include "detector/growth/trials.h"
#include "detector/search/sparse_search.h"
#include "detector/stages.h"

namespace copymove {

struct Grown {
  std::deque<Scene> channels;  // Some of the pairs point into these.
  std::vector<AlignedPair> pairs;
  GrowthStatistics growth;
};

// If `focus` is not empty, the statistics are of that box.
Grown SearchAndGrow(const Scene& first, const Scene& second, const Options& settings,
                    Stages& stages, const cv::Rect& focus = {});

// The same, with the matches in place of a search.
Grown GrowKeypoints(const KeypointMatches& found, const Scene& first, const Scene& second,
                    const Options& settings);

}  // namespace copymove
