// Vector code for reading a plane between its pixels.
#pragma once

#include "detector/image/filter_kernel.h"

namespace copymove {

// Sets out[y * width + x] to the window's value where the 3x3 `warp` takes (x, y), by the cubic
// that OpenCV uses. The window's own edge is repeated.
void ResampleCubic(const PlaneWindow& window, const double* warp, int width, int height,
                   float* out);

// Reads the window bilinearly at each (x[i], y[i]), which lies short of its last row and column.
// `count` is a multiple of kInterpolatedRun.
inline constexpr int kInterpolatedRun = 16;
void InterpolateAt(const PlaneWindow& window, const float* x, const float* y, int count,
                   float* out);

}  // namespace copymove
