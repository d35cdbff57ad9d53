// The layers of a convolutional network, as detector/fit stores them.
#pragma once

#include <cstdint>
#include <opencv2/core.hpp>
#include <span>
#include <vector>

#include "detector/layout/convolution_kernel.h"

namespace copymove {

struct StoredLayer {
  int side;
  int stride;
  int joins;  // If not negative, its input is doubled in size and added to this layer's output.
  std::span<const std::int8_t> weights;  // In the unit of their output.
  std::span<const float> units;
  std::span<const float> biases;
};

// Channels lie together. A rim of zeros runs round it, with room for whole runs on the right.
class Tensor {
 public:
  Tensor(cv::Size extent, int depth)
      : size(extent),
        channels(depth),
        values_(extent.height + 2, (extent.width + 2 + 2 * kConvolutionRun) * depth, 0.0F) {}

  float* At(int y, int x) { return values_[y + 1] + (x + 1) * channels; }
  [[nodiscard]] std::ptrdiff_t step() const { return values_.cols; }

  cv::Size size;
  int channels;

 private:
  cv::Mat1f values_;
};

// A layer with its weights unpacked. Its outputs are not negative, unless it is a network's head,
// whose window is one pixel.
class Convolver {
 public:
  explicit Convolver(const StoredLayer& stored);

  [[nodiscard]] Tensor OutputFor(cv::Size input) const {
    return {input / stored_.stride, outputs_};
  }

  // Fills a row of `out`, whose windows are centred on `in_row`.
  void FillRow(Tensor& in, int in_row, Tensor& out, int out_row) const;

 private:
  const StoredLayer& stored_;
  int outputs_;
  std::vector<float> weights_;
};

Tensor Convolve(Tensor& in, const StoredLayer& stored);

}  // namespace copymove
