// Seeds whose two ends line up well enough to be worth growing.
#pragma once

#include <span>
#include <vector>

#include "detector/growth/overlay.h"
#include "detector/search/seeds.h"

namespace copymove {

struct Hypothesis {
  Link link;  // From the smaller end to the larger.
  int layer;
  Points points;       // In that layer of side a.
  cv::Point2d centre;  // In the image.
  double residual;     // As in Alignment.
  double priority;     // Grows with its size and its fit.
};

// Aligns each seed on the pixels, and drops those that do not fit or lie on drawing. Those that fit
// poorly alone are tried again together.
std::vector<Hypothesis> Examine(std::span<const Seed> seeds, const Scene& first,
                                const Scene& second);

// Whether a copy could have been made by this map.
bool IsPlausible(const Warp& map);

}  // namespace copymove
