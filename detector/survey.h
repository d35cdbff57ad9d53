// Every search that a preset makes, of one scene against another or against itself.
#pragma once

#include <deque>

#include "detector/candidates.h"

namespace copymove {

struct Survey {
  std::deque<Scene> stains;  // Some of the candidates point into these.
  Candidates candidates;
};

Survey SurveyScenes(const Scene& first, const Scene& second, const Options& settings,
                    Stages& stages);

// Runs `work` on as many threads as the options allow.
void RunOnThreads(const Options& options, const std::function<void()>& work);

// 255 on one side of each clone, or on both, except where the scene is ignored.
cv::Mat1b MaskOf(const std::vector<Clone>& clones, std::initializer_list<Region Clone::*> sides,
                 const Scene& scene);

// Adds a warning if nothing in the scene could be searched.
void WarnIfBlind(const cv::Mat1b& kinds, std::vector<std::string>& warnings);

}  // namespace copymove
