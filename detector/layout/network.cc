#include "detector/layout/network.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <opencv2/imgproc.hpp>
#include <span>
#include <vector>

#include "detector/image/filters.h"
#include "detector/image/planes.h"
#include "detector/layout/tensor.h"

namespace copymove {
namespace {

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

// Rows of the network's input, which is the picture mirrored out to `width`.
Tensor InputsOf(const cv::Mat1f& grey, const cv::Mat3b& colour, int width, cv::Range rows) {
  std::vector<int> from_rows;
  for (int y = rows.start; y < rows.end; ++y)
    from_rows.push_back(cv::borderInterpolate(y, grey.rows, cv::BORDER_REFLECT));
  const auto [first, last] = std::ranges::minmax(from_rows);
  const cv::Mat1f band = grey.rowRange(first, last + 1);
  const cv::Mat1f rims =
      PerPixel([](float value) { return 4 / (259 - value) - 4 / (value + 4); }, band);
  const cv::Mat1f fine = PerPixel(
      [](float value, float mean) { return (value - mean) / (std::abs(value - mean) + 3); }, band,
      LocalMean(band, 3));
  std::vector<std::pair<int, int>> columns;  // In the grey, and in the colour.
  for (int x = 0; x < width; ++x) {
    const int column = cv::borderInterpolate(x, grey.cols, cv::BORDER_REFLECT);
    columns.emplace_back(column, column * colour.cols / grey.cols);
  }
  Tensor inputs({width, rows.size()}, kInputs);
  for (int y = 0; y < rows.size(); ++y) {
    const int row = from_rows[y];
    const cv::Vec3b* colours = colour.empty() ? nullptr : colour[row * colour.rows / grey.rows];
    const std::array<const float*, 3> planes = {grey[row], rims[row - first], fine[row - first]};
    float* out = inputs.At(y, 0);
    for (const auto& [column, in_colour] : columns) {
      const cv::Vec3b c = colours != nullptr ? colours[in_colour] : cv::Vec3b();
      *out++ = planes[0][column] / 128 - 1;
      *out++ = planes[1][column];
      *out++ = planes[2][column];
      *out++ =
          static_cast<float>(std::max({c[0], c[1], c[2]}) - std::min({c[0], c[1], c[2]})) / 128;
    }
  }
  return inputs;
}

// The first two layers halve the picture twice. They are taken in bands, since their inputs would
// be most of the network's memory.
Tensor FirstLayers(const cv::Mat1f& grey, const cv::Mat3b& colour) {
  static_assert(kLayers[0].stride == 2 && kLayers[1].stride == 2);
  const auto padded = [](int side) {
    return (std::max(side, kLeastSide) + kCoarsestCell - 1) / kCoarsestCell * kCoarsestCell;
  };
  const cv::Size size(padded(grey.cols), padded(grey.rows));
  const Convolver first(kLayers[0]);
  const Convolver second(kLayers[1]);
  Tensor quarter = second.OutputFor(size / 2);
  ForEachBand(size.height / 2, [&](cv::Range rows) {
    // Each window reaches one row up. Above the picture it meets the rim of zeros.
    const int half_top = std::max(rows.start - 1, 0);
    const int top = std::max(2 * half_top - 1, 0);
    Tensor inputs = InputsOf(grey, colour, size.width, {top, 2 * rows.end});
    Tensor half = first.OutputFor({size.width, 2 * (rows.end - half_top)});
    for (int y = half_top; y < rows.end; ++y)
      first.FillRow(inputs, 2 * y - top, half, y - half_top);
    for (int y = rows.start; y < rows.end; y += 2)
      second.FillRow(half, y - half_top, quarter, y / 2);
  });
  return quarter;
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
  Tensor values = FirstLayers(grey, colour);
  std::map<int, Tensor> kept;  // The outputs that a later layer joins.
  for (int next = 2; next < std::ssize(kLayers); ++next) {
    if (std::ranges::count(kLayers, next - 1, &StoredLayer::joins) > 0)
      kept.emplace(next - 1, values);
    if (const auto joined = kept.extract(kLayers[next].joins)) {
      AddDoubled(values, joined.mapped());
      values = joined.mapped();
    }
    values = Convolve(values, kLayers[next]);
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
