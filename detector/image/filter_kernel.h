// Vector code for separable, symmetric filters.
#pragma once

#include <cstddef>
#include <span>

namespace copymove {

// A window of a plane, and how many more pixels the plane has on each side of it.
struct PlaneWindow {
  const float* pixels;
  std::ptrdiff_t stride;
  int width, height;
  int left, above, right, below;
};

// Filters down the columns and along the rows by `weights`, which run from the centre outwards,
// and repeats the plane's edge. `out` has the window's size, with no gaps between its rows.
void FilterSymmetric(const PlaneWindow& window, std::span<const float> weights, float* out);

// The same for the mean of a square, at a cost that hardly grows with its radius.
void RunningMean(const PlaneWindow& window, int radius, float* out);

}  // namespace copymove
