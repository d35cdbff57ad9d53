// Vector code for one layer of a convolutional network.
#pragma once

#include <cstddef>

namespace copymove {

// A row is computed in runs of so many pixels, and must have room for a whole number of them.
inline constexpr int kConvolutionRun = 8;

struct Convolution {
  int side;              // Of its window, in pixels.
  int stride;            // In input pixels, from one output to the next.
  int inputs;            // Channels.
  int outputs;           // Channels, a multiple of 16.
  const float* weights;  // By row, column, input and output.
  const float* biases;
  float least;  // Outputs are raised to this.
};

// `in` is the top left of the first window. Channels lie together, and rows `in_step` floats apart.
void ConvolveRow(const Convolution& layer, const float* in, std::ptrdiff_t in_step, int width,
                 float* out);

}  // namespace copymove
