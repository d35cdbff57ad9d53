// Vector code for the two filters of the published post-processing.
#pragma once

#include <cstddef>
#include <cstdint>

namespace copymove {

inline constexpr int kMedianRadius = 4;
inline constexpr int kFitRadius = 6;
// Both kernels may read and write this many values past the end of a row.
inline constexpr int kRowOverrun = 32;

// out[x] becomes the median of the values within kMedianRadius of centre[x].
void DiscMedianRow(const std::int16_t* centre, std::ptrdiff_t stride, int width, std::int16_t* out);

// Adds to error[x] the sum of squared residuals of the plane that best fits the values within
// kFitRadius of centre[x].
void AddFitErrorRow(const float* centre, std::ptrdiff_t stride, int width, float* error);

}  // namespace copymove
