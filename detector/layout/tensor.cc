#include "detector/layout/tensor.h"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <limits>

namespace copymove {

Convolver::Convolver(const StoredLayer& stored)
    : stored_(stored),
      outputs_(static_cast<int>(stored.biases.size())),
      weights_(stored.weights.size()) {
  for (std::size_t i = 0; i < weights_.size(); i += outputs_) {
    for (int c = 0; c < outputs_; ++c)
      weights_[i + c] = static_cast<float>(stored.weights[i + c]) * stored.units[c];
  }
}

void Convolver::FillRow(Tensor& in, int in_row, Tensor& out, int out_row) const {
  const float least = stored_.side == 1 ? std::numeric_limits<float>::lowest() : 0;
  const int reach = stored_.side / 2;
  ConvolveRow({stored_.side, stored_.stride, in.channels, outputs_, weights_.data(),
               stored_.biases.data(), least},
              in.At(in_row - reach, -reach), in.step(), out.size.width, out.At(out_row, 0));
  std::fill_n(out.At(out_row, out.size.width), outputs_, 0.0F);
}

Tensor Convolve(Tensor& in, const StoredLayer& stored) {
  const Convolver layer(stored);
  Tensor out = layer.OutputFor(in.size);
  tbb::parallel_for(0, out.size.height,
                    [&](int y) { layer.FillRow(in, y * stored.stride, out, y); });
  return out;
}

}  // namespace copymove
