#include "detector/edits/edit_network.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "detector/layout/tensor.h"

namespace copymove {
namespace {

#include "detector/edits/edit_network.inc"

// Among the layers: where those on the columns start, those on both, and the two heads.
constexpr int kOnColumns = 4;
constexpr int kOnBoth = 6;
constexpr int kSeamHead = 9;
constexpr int kPatchHead = 10;

Tensor EditInputs(const cv::Mat1f& strip) {
  const auto lacking = [](int side) { return (kPatchCell - side % kPatchCell) % kPatchCell; };
  cv::Mat1f values;
  cv::copyMakeBorder(strip, values, 0, lacking(strip.rows), 0, lacking(strip.cols),
                     cv::BORDER_REFLECT | cv::BORDER_ISOLATED);
  Tensor inputs(values.size(), 4);
  for (int y = 0; y < values.rows; ++y) {
    for (int x = 0; x < values.cols; ++x) {
      const float value = values(y, x);
      const float along = values(y, std::min(x + 1, values.cols - 1)) - value;
      const float down = values(std::min(y + 1, values.rows - 1), x) - value;
      std::ranges::copy(std::array{value / 128 - 1, along / (std::abs(along) + 2),
                                   down / (std::abs(down) + 2), along / 32},
                        inputs.At(y, x));
    }
  }
  return inputs;
}

Tensor Through(Tensor values, int first, int end) {
  for (int layer = first; layer < end; ++layer) values = Convolve(values, kEditLayers[layer]);
  return values;
}

// A row of a tensor, with all its channels.
cv::Mat1f RowOf(Tensor& tensor, int y) {
  return cv::Mat1f(1, tensor.size.width * tensor.channels, tensor.At(y, 0)).row(0);
}

cv::Mat1f FirstChannel(Tensor tensor) {
  cv::Mat1f plane(tensor.size);
  for (int y = 0; y < plane.rows; ++y) {
    for (int x = 0; x < plane.cols; ++x) plane(y, x) = *tensor.At(y, x);
  }
  return plane;
}

}  // namespace

EditMaps SeeEdits(const cv::Mat1f& values) {
  Tensor cells = Through(EditInputs(values), 0, kOnColumns);
  Tensor columns({cells.size.width, 1}, cells.channels);
  cv::Mat1f means = RowOf(columns, 0);
  for (int y = 0; y < cells.size.height; ++y)
    cv::scaleAdd(RowOf(cells, y), 1.0 / cells.size.height, means, means);
  columns = Through(columns, kOnColumns, kOnBoth);
  for (int y = 0; y < cells.size.height; ++y) {
    cv::Mat1f row = RowOf(cells, y);
    row += RowOf(columns, 0);
  }
  cells = Through(cells, kOnBoth, kSeamHead);
  return {FirstChannel(Convolve(columns, kEditLayers[kSeamHead])),
          FirstChannel(Convolve(cells, kEditLayers[kPatchHead]))};
}

}  // namespace copymove
