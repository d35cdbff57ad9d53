// Vector code for the Zernike features.
#pragma once

#include <cstddef>
#include <cstdint>

#include "detector/search/zernike.h"

namespace copymove {

// Writes the features of `rows` rows of blocks, 16 values a block. `grey` is the top left pixel of
// the first, in an image `width` pixels wide whose rows lie `stride` pixels apart.
void ZernikeRows(const float* grey, std::size_t stride, int width, int rows, int block_size,
                 Leak leak, std::int16_t* out);

}  // namespace copymove
