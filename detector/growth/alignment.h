// Lining two textures up to a fraction of a pixel.
#pragma once

#include <opencv2/core.hpp>
#include <span>

#include "detector/geometry/warp.h"

namespace copymove {

struct Alignment {
  Warp warp;
  double correlation = 0;
  // What is left between the two sides, as the squared shift in pixels that would cause as much in
  // the direction where a shift shows least. Unrelated content gives 2 or more, and so does an
  // edge, which matches itself along its length.
  double residual = 1e9;
};

enum class Freedom { kAffine, kProjective };

// Improves `warp` so that target(warp(p)) follows source(p) at the points, up to a gain, by
// Gauss-Newton steps in the inverse compositional form of Baker and Matthews (2004). Points that do
// not follow count for less. Gives up early on unrelated content.
Alignment Align(const cv::Mat1f& source, const cv::Mat1f& target, std::span<const cv::Point> points,
                const Warp& warp, int iterations, Freedom freedom = Freedom::kAffine,
                bool inverted = false);

}  // namespace copymove
