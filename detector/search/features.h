// A description of every block that does not change when the block is turned or mirrored.
#pragma once

#include <copymove/detector.h>
#include <copymove/patchmatch.h>

#include <cstdint>
#include <opencv2/core.hpp>

#include "ann/large_buffer.h"
#include "detector/search/zernike.h"

namespace copymove {

inline constexpr int kBlockSize = 16;
inline constexpr int kSmallBlockSize = 8;

// Block (x, y) has its top left corner at pixel (x, y).
struct FeatureMap {
  [[nodiscard]] patchmatch::Features View() const { return {values, size.width, size.height}; }
  std::int16_t* Row(int y) {
    return &values[std::size_t{patchmatch::kFeatureSize} * y * size.width];
  }

  cv::Size size;  // In blocks.
  int block_size = 0;
  int row_step = 1;  // Only rows at multiples of this need have been filled in.
  LargeBuffer<std::int16_t> values;
};

// The 16 Zernike magnitudes of every block of kBlockSize or kSmallBlockSize.
FeatureMap ZernikeFeatures(const cv::Mat1f& grey, int block_size, FeatureMethod method,
                           Leak leak = Leak::kRemoved, int row_step = 1);

// Drops each block's brightness and divides the rest by its contrast.
void NormaliseTone(FeatureMap& features);

}  // namespace copymove
