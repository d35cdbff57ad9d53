// The paper's search, over every block, in several passes.
#pragma once

#include <copymove/detector.h>

#include <functional>
#include <vector>

#include "detector/image/scene.h"
#include "detector/search/matching.h"
#include "detector/search/seeds.h"
#include "detector/stages.h"

namespace copymove {

// Features, seeds and propagation, once and as published: every block of an image against the rest.
// It lets go of the grey once it has the features.
OffsetField PublishedSearch(cv::Mat1f&& grey, const Options& settings, Stages& stages);

// The blocks of one layer are indexed once, and searched for blocks of each size in `scales`.
struct Pass {
  int layer = 0;
  std::vector<double> scales = {1};
  bool tone_free = false;  // Whether brightness and contrast are left out of the features.
  bool grain = false;      // Whether shading and contrast are evened out of the pixels first.
  int block_size = kBlockSize;
  // One block in so many each way is given a match: growth needs only a corner of each copy. Above
  // 1, the index is thinned too.
  int step = 1;
};

std::vector<Pass> PlanPasses(const Scene& scene, Preset preset);
// How often a pass calls Stages::Finished.
inline int StepsOf(const Pass& pass) { return 4 * static_cast<int>(pass.scales.size()); }

// Hands `take` the seeds of each scale, from `first` to `second`, which may be the same scene.
void DenseSearch(const Scene& first, const Scene& second, const Pass& pass, const Options& settings,
                 Stages& stages, const std::function<void(std::vector<Seed>)>& take);

}  // namespace copymove
