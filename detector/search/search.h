// Every search that a preset makes, of one scene against another or against itself.
#pragma once

#include <functional>
#include <vector>

#include "detector/search/dense_search.h"

namespace copymove {

struct SearchOptions {
  std::vector<Pass> passes;
  // Scales how many keypoints are found and matched. More finds smaller copies, for time.
  double effort = 1;
};

SearchOptions PlanSearch(const Scene& scene, Preset preset);

// How often a search calls Stages::Finished.
int StepsOf(const SearchOptions& options);

// Seeds from anywhere in the scene to this box of it.
std::vector<Seed> SearchForPiece(const Scene& scene, const cv::Rect& piece,
                                 const Options& settings);

// Hands `take` the seeds of each pass and of the keypoints, from `first` to `second`.
void Search(const Scene& first, const Scene& second, const SearchOptions& options,
            const Options& settings, Stages& stages,
            const std::function<void(std::vector<Seed>)>& take);

}  // namespace copymove
