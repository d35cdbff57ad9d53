// Runs of neighbouring bands, each with a short description that stretching and retoning keep.
#pragma once

#include <array>
#include <vector>

#include "detector/geometry/warp.h"

namespace copymove {

// A description holds so many frequencies along the run for each way to flip it.
inline constexpr int kRunQuarter = 16;
inline constexpr int kRunDescriptorSize = 4 * kRunQuarter;

// Bit 0 mirrors left to right, and bit 1 top to bottom.
using Flip = int;

struct Run {
  // From its first band's left edge to its last one's right, and about as tall as the bands.
  cv::Rect2f box;
  int bands = 1;
  // Of length 1. Quarter q changes its sign under a flip that shares one bit with q.
  std::array<float, kRunDescriptorSize> descriptor{};
};

// `values` has its bands dark on light.
std::vector<Run> FindRuns(const cv::Mat1f& values);

// How many bands lie side by side in it.
int CountBands(const cv::Mat1f& values);

inline float SignUnder(Flip flip, int quarter) { return (flip & quarter) % 3 == 0 ? 1 : -1; }

// The map that lays one run on the other.
Warp MapBetween(const Run& from, const Run& to, Flip flip);

}  // namespace copymove
