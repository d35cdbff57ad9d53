// Vector code for reading a plane between its pixels.
#pragma once

#include "detector/image/filter_kernel.h"

namespace copymove {

// Sets out[y * width + x] to the window's value where the 3x3 `warp` takes (x, y), by the cubic
// that OpenCV uses. The window's own edge is repeated.
void ResampleCubic(const PlaneWindow& window, const double* warp, int width, int height,
                   float* out);

}  // namespace copymove
