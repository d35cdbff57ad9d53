#include "detector/layout/drawing.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <opencv2/imgproc.hpp>
#include <optional>
#include <string_view>

#include "detector/geometry/regions.h"
#include "detector/image/filters.h"
#include "detector/image/planes.h"

namespace copymove {
namespace {

// A network of one hidden layer. Each unit has a weight for each measurement, then its bias and
// its weight in the sum.
struct Unit {
  std::array<float, kCellMeasurements> weights;
  float bias;
  float say;
};
#include "detector/layout/drawing_model.inc"

// What one cell's own pixels give.
enum Own { kMean, kLeast, kMost, kRoughness, kFlatShare, kStraight, kSteepest, kOwnCount };

void MeasureRow(const cv::Mat1f& grey, int row, std::vector<cv::Mat1f>& planes) {
  const int width = planes[0].cols * kCellSide;
  cv::Mat1f sums = cv::Mat1f::zeros(kOwnCount, width);
  sums.row(kLeast) = 255;
  // With one pixel repeated at each end, and a whole number of cells between.
  cv::Mat1f lines(kCellSide + 2, width + 2);
  for (int i = 0; i < lines.rows; ++i) {
    const float* from = grey[std::clamp(row * kCellSide + i - 1, 0, grey.rows - 1)];
    lines(i, 0) = from[0];
    std::fill(std::copy_n(from, grey.cols, lines[i] + 1), lines[i] + lines.cols,
              from[grey.cols - 1]);
  }
  for (int i = 1; i <= kCellSide; ++i) {
    const float* up = lines[i - 1] + 1;
    const float* at = lines[i] + 1;
    const float* down = lines[i + 1] + 1;
    float* out = sums[0];
#ifndef __clang__
#pragma GCC ivdep  // The rows of the sums do not overlap, which GCC cannot tell.
#endif
    for (int x = 0; x < width; ++x) {
      const float along = std::abs(at[x + 1] - at[x - 1]);
      const float across = std::abs(down[x] - up[x]);
      out[kMean * width + x] += at[x];
      out[kLeast * width + x] = std::min(+out[kLeast * width + x], +at[x]);
      out[kMost * width + x] = std::max(+out[kMost * width + x], +at[x]);
      out[kRoughness * width + x] += std::abs(at[x + 1] + at[x - 1] + up[x] + down[x] - 4 * at[x]);
      out[kFlatShare * width + x] += along + across < 0.25F ? 1.0F : 0.0F;
      out[kStraight * width + x] += std::min(along, across);
      out[kSteepest * width + x] = std::max(+out[kSteepest * width + x], along + across);
    }
  }
  for (int own = 0; own < kOwnCount; ++own) {
    const float* v = sums[own];
    float* out = planes[own][row];
    for (int x = 0; x < planes[own].cols; ++x, v += kCellSide) {
      if (own == kLeast) {
        out[x] = std::min({v[0], v[1], v[2], v[3]});
      } else if (own == kMost || own == kSteepest) {
        out[x] = std::max({v[0], v[1], v[2], v[3]});
      } else {
        out[x] = (v[0] + v[1] + v[2] + v[3]) / (kCellSide * kCellSide);
      }
    }
  }
}

// The strongest channel less the weakest, at the centre of each cell.
cv::Mat1f Saturation(const cv::Mat3b& colour, cv::Size cells) {
  cv::Mat1f saturation = cv::Mat1f::zeros(cells);
  if (colour.empty()) return saturation;
  for (int y = 0; y < cells.height; ++y) {
    const cv::Vec3b* row = colour[(2 * y + 1) * colour.rows / (2 * cells.height)];
    for (int x = 0; x < cells.width; ++x) {
      const cv::Vec3b& c = row[(2 * x + 1) * colour.cols / (2 * cells.width)];
      saturation(y, x) =
          static_cast<float>(std::max({c[0], c[1], c[2]}) - std::min({c[0], c[1], c[2]})) / 255;
    }
  }
  return saturation;
}

cv::Mat1f Extreme(const cv::Mat1f& plane, int size, cv::MorphTypes which) {
  cv::Mat1f result;
  cv::morphologyEx(plane, result, which, cv::Mat1b(size, size, 1));
  return result;
}

// Spreads the small values out, and keeps all near the range 0 to 1.
cv::Mat1f Compressed(const cv::Mat1f& levels) {
  cv::Mat1f result;
  cv::log(levels + 0.25, result);
  return result * 0.2;
}

cv::Size CellsOf(const cv::Mat1f& grey) {
  return {(grey.cols + kCellSide - 1) / kCellSide, (grey.rows + kCellSide - 1) / kCellSide};
}

}  // namespace

std::vector<cv::Mat1f> MeasureCells(const cv::Mat1f& grey, const cv::Mat3b& colour) {
  const cv::Size cells = CellsOf(grey);
  std::vector<cv::Mat1f> own(kOwnCount);
  for (cv::Mat1f& plane : own) plane.create(cells);
  tbb::parallel_for(0, cells.height, [&](int row) { MeasureRow(grey, row, own); });
  const cv::Mat1f mean = own[kMean] / 255;
  const cv::Mat1f least = own[kLeast] / 255;
  const cv::Mat1f most = own[kMost] / 255;
  const cv::Mat1f rough = Compressed(own[kRoughness]);
  const cv::Mat1f steep = own[kSteepest] / 255;
  const cv::Mat1f below_white = Compressed(255.5 - own[kMean]);
  const cv::Mat1f peak = Compressed(255.5 - own[kMost]);
  const cv::Mat1f trough = Compressed(own[kLeast] + 0.5);
  const cv::Mat1f saturation = Saturation(colour, cells);
  std::vector<cv::Mat1f> planes = {
      mean,        least, most,   rough,           steep,
      below_white, peak,  trough, own[kFlatShare], Compressed(own[kStraight]),
      saturation};
  struct Nearby {
    const cv::Mat1f& plane;
    int size;
    std::optional<cv::MorphTypes> extreme;  // Or else the mean.
  };
  const std::vector<Nearby> nearby = {{rough, 3},
                                      {rough, 9},
                                      {own[kFlatShare], 3},
                                      {own[kFlatShare], 15},
                                      {below_white, 3},
                                      {below_white, 9},
                                      {below_white, 25},
                                      {peak, 3},
                                      {peak, 9},
                                      {mean, 7},
                                      {steep, 3},
                                      {steep, 11},
                                      {saturation, 5},
                                      {rough, 3, cv::MORPH_ERODE},
                                      {rough, 9, cv::MORPH_ERODE},
                                      {trough, 3, cv::MORPH_ERODE},
                                      {peak, 3, cv::MORPH_ERODE},
                                      {below_white, 5, cv::MORPH_ERODE},
                                      {steep, 3, cv::MORPH_DILATE},
                                      {steep, 9, cv::MORPH_DILATE},
                                      {rough, 5, cv::MORPH_DILATE}};
  const std::size_t first = planes.size();
  planes.resize(first + nearby.size());
  tbb::parallel_for(std::size_t{0}, nearby.size(), [&](std::size_t i) {
    const Nearby& n = nearby[i];
    planes[first + i] =
        n.extreme ? Extreme(n.plane, n.size, *n.extreme) : LocalMean(n.plane, n.size);
  });
  return planes;
}

cv::Mat1b DrawnCells(const cv::Mat1f& grey, const cv::Mat3b& colour,
                     std::span<const cv::Rect> within) {
  constexpr double kSigma = 0.6;
  constexpr int kBlurReach = 2;
  const cv::Rect all({}, CellsOf(grey));
  cv::Mat1b drawn(all.size(), 255);
  if (within.empty()) return drawn;
  cv::Mat1b wanted(all.size(), 0);
  for (const cv::Rect& box : within) wanted(Inflate(box, kBlurReach) & all) = 255;
  const std::vector<cv::Mat1f> planes = MeasureCells(grey, colour);
  cv::Mat1f odds(all.size(), 0.0F);
  tbb::parallel_for(0, odds.rows, [&](int y) {
    // So many cells stay in registers while a unit's weights go by.
    constexpr int kRun = 64;
    using Run = std::array<float, kRun>;
    std::array<Run, kCellMeasurements> inputs{};
    const std::string_view row(wanted.ptr<char>(y), wanted.cols);
    for (std::size_t at = row.find('\xFF'); at < row.size(); at = row.find('\xFF', at + kRun)) {
      const int x = static_cast<int>(at);
      const int count = std::min(kRun, odds.cols - x);
      for (int m = 0; m < kCellMeasurements; ++m)
        std::copy_n(&planes[m](y, x), count, inputs[m].data());
      Run sum;
      sum.fill(kDrawingBias);
      WithWideVectors([&] {
        for (const Unit& unit : kDrawingUnits) {
          Run input;
          input.fill(unit.bias);
          for (int m = 0; m < kCellMeasurements; ++m) {
            for (int i = 0; i < kRun; ++i) input[i] += unit.weights[m] * inputs[m][i];
          }
          for (int i = 0; i < kRun; ++i) sum[i] += unit.say * std::max(+input[i], 0.0F);
        }
      });
      std::copy_n(sum.data(), count, &odds(y, x));
    }
  });
  const cv::Mat1b marks = Blur(odds, kSigma) > 0;
  for (const cv::Rect& box : within) {
    if (const cv::Rect cells = box & all; !cells.empty()) marks(cells).copyTo(drawn(cells));
  }
  return drawn;
}

}  // namespace copymove
