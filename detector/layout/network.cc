#include "detector/layout/network.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <opencv2/imgproc.hpp>
#include <span>
#include <vector>

#include "detector/image/filters.h"
#include "detector/image/planes.h"
#include "detector/layout/convolution_kernel.h"

namespace copymove {
namespace {

struct StoredLayer {
  int side;
  int stride;
  int joins;  // If not negative, its input is doubled in size and added to this layer's output.
  std::span<const std::int8_t> weights;  // In the unit of their output.
  std::span<const float> units;
  std::span<const float> biases;
};
#include "detector/layout/network.inc"

constexpr int kInputs = 4;
// Page, then the kinds of panel. The edge in each quarter of the cell follows.
constexpr int kKindOutputs = 5;
// In pixels: the input is padded to a multiple of the coarsest layer's cell.
constexpr int kCoarsestCell = 32;
// In pixels: the fit saw no smaller picture, so one is mirrored out to this size.
constexpr int kLeastSide = 128;

// In grey levels: a cell that differs from its neighbours by more is not bare page.
constexpr double kInk = 4;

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

Tensor InputsOf(const cv::Mat1f& grey, const cv::Mat3b& colour) {
  const auto padded = [](int side) {
    return (std::max(side, kLeastSide) + kCoarsestCell - 1) / kCoarsestCell * kCoarsestCell;
  };
  Tensor inputs({padded(grey.cols), padded(grey.rows)}, kInputs);
  const cv::Mat1f mean = LocalMean(grey, 3);
  std::vector<std::pair<int, int>> columns;  // In the grey, and in the colour.
  for (int x = 0; x < inputs.size.width; ++x) {
    const int column = cv::borderInterpolate(x, grey.cols, cv::BORDER_REFLECT);
    columns.emplace_back(column, column * colour.cols / grey.cols);
  }
  ForEachBand(inputs.size.height, [&](cv::Range rows) {
    for (int y = rows.start; y < rows.end; ++y) {
      const int row = cv::borderInterpolate(y, grey.rows, cv::BORDER_REFLECT);
      const cv::Vec3b* colours = colour.empty() ? nullptr : colour[row * colour.rows / grey.rows];
      float* out = inputs.At(y, 0);
      for (const auto& [column, in_colour] : columns) {
        const float value = grey(row, column);
        const float fine = value - mean(row, column);
        const cv::Vec3b c = colours != nullptr ? colours[in_colour] : cv::Vec3b();
        *out++ = value / 128 - 1;
        *out++ = 4 / (259 - value) - 4 / (value + 4);
        *out++ = fine / (std::abs(fine) + 3);
        *out++ =
            static_cast<float>(std::max({c[0], c[1], c[2]}) - std::min({c[0], c[1], c[2]})) / 128;
      }
    }
  });
  return inputs;
}

Tensor Convolve(Tensor& in, const StoredLayer& stored, bool rectified) {
  const int outputs = static_cast<int>(stored.biases.size());
  std::vector<float> weights(stored.weights.size());
  for (std::size_t i = 0; i < weights.size(); i += outputs) {
    for (int c = 0; c < outputs; ++c)
      weights[i + c] = static_cast<float>(stored.weights[i + c]) * stored.units[c];
  }
  const Convolution layer{stored.side,
                          stored.stride,
                          in.channels,
                          outputs,
                          weights.data(),
                          stored.biases.data(),
                          rectified ? 0 : std::numeric_limits<float>::lowest()};
  Tensor out(in.size / stored.stride, outputs);
  const int reach = stored.side / 2;
  tbb::parallel_for(0, out.size.height, [&](int y) {
    ConvolveRow(layer, in.At(y * stored.stride - reach, -reach), in.step(), out.size.width,
                out.At(y, 0));
    std::fill_n(out.At(y, out.size.width), outputs, 0.0F);
  });
  return out;
}

void AddDoubled(Tensor& coarse, Tensor& fine) {
  tbb::parallel_for(0, fine.size.height, [&](int y) {
    for (int x = 0; x < fine.size.width; ++x) {
      float* to = fine.At(y, x);
      std::transform(to, to + fine.channels, coarse.At(y / 2, x / 2), to, std::plus());
    }
  });
}

}  // namespace

LayoutMaps SeeLayout(const cv::Mat1f& grey, const cv::Mat3b& colour) {
  std::vector<Tensor> outputs;
  Tensor values = InputsOf(grey, colour);
  for (const StoredLayer& layer : kLayers) {
    if (layer.joins >= 0) {
      AddDoubled(values, outputs[layer.joins]);
      values = outputs[layer.joins];
    }
    values = Convolve(values, layer, &layer != &kLayers.back());
    outputs.push_back(values);
  }
  const cv::Size cells((grey.cols + 1) / kLayoutCell, (grey.rows + 1) / kLayoutCell);
  LayoutMaps maps{{}, cv::Mat1f(values.size * 2)};
  for (cv::Mat1f& kind : maps.kinds) kind.create(values.size);
  tbb::parallel_for(0, values.size.height, [&](int y) {
    for (int x = 0; x < values.size.width; ++x) {
      float* said = values.At(y, x);
      const float most = *std::max_element(said, said + kKindOutputs);
      float sum = 0;
      for (float& value : std::span(said, kKindOutputs)) sum += value = std::exp(value - most);
      for (int i = 0; i < 4; ++i) {
        maps.kinds[i](y, x) = said[i + 1] / sum;
        maps.edge(2 * y + i / 2, 2 * x + i % 2) = 1 / (1 + std::exp(-said[kKindOutputs + i]));
      }
    }
  });
  for (cv::Mat1f& kind : maps.kinds) {
    cv::resize(kind, kind, maps.edge.size());
    kind = kind(cv::Rect({}, cells));
  }
  maps.edge = maps.edge(cv::Rect({}, cells));
  cv::Mat1f small;
  cv::resize(grey, small, cells, 0, 0, cv::INTER_AREA);
  maps.inked = cv::abs(small - LocalMean(small, 5)) > kInk;
  return maps;
}

}  // namespace copymove
