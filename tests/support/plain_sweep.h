// The plain version of patchmatch::ImproveRow, one block and one candidate at a time.
#pragma once

#include <algorithm>
#include <cstdlib>
#include <limits>
#include <utility>

#include "patchmatch/row_kernel.h"

namespace copymove::patchmatch {

inline constexpr int kUnmatchedCost = std::numeric_limits<int>::max();

inline int PlainCost(const Features& source, const Features& target, int x, int y, int dx, int dy,
                     int min_offset) {
  if (x + dx < 0 || x + dx >= target.width || y + dy < 0 || y + dy >= target.height ||
      dx * dx + dy * dy < min_offset * min_offset) {
    return kUnmatchedCost;
  }
  int cost = 0;
  for (int f = 0; f < kFeatureSize; ++f) {
    const int difference = source.values[(y * source.width + x) * kFeatureSize + f] -
                           target.values[((y + dy) * target.width + x + dx) * kFeatureSize + f];
    cost += difference * difference;
  }
  return cost;
}

class PlainRow {
 public:
  PlainRow(const RowSweep& sweep, OffsetRow& row)
      : sweep_(sweep),
        row_(row),
        width_(FieldSide(sweep.source.width, sweep.step)),
        costs_(width_, kUnmatchedCost) {}

  void Improve() {
    for (int x = 0; x < width_; ++x) {
      const int dx = std::exchange(row_.dx()[x], kNoMatch);
      Try(x, dx, std::exchange(row_.dy()[x], 0));
      for (const int side : {0, -1, 1})
        Predict(x, sweep_.previous, x + side, sweep_.earlier, x + 2 * side);
    }
    for (int i = 0; i < width_; ++i) {
      const int x = sweep_.direction > 0 ? i : width_ - 1 - i;
      Predict(x, row_, x - sweep_.direction, row_, x - 2 * sweep_.direction);
    }
    for (int x = 0; x < width_; ++x) Search(x, row_.dx()[x], row_.dy()[x]);
  }

 private:
  void Try(int x, int dx, int dy) {
    const int cost = PlainCost(sweep_.source, sweep_.target, x * sweep_.step,
                               sweep_.row * sweep_.step, dx, dy, sweep_.options.min_offset);
    if (cost >= costs_[x]) return;
    costs_[x] = cost;
    row_.dx()[x] = dx;
    row_.dy()[x] = dy;
  }

  void Predict(int x, const OffsetRow& near, int near_x, const OffsetRow& far, int far_x) {
    const int dx = near.dx()[near_x];
    const int dy = near.dy()[near_x];
    const int change_x = dx - far.dx()[far_x];
    const int change_y = dy - far.dy()[far_x];
    Try(x, dx, dy);
    if (std::max(std::abs(change_x), std::abs(change_y)) <= kMaxOffsetStep * sweep_.step)
      Try(x, dx + change_x, dy + change_y);
  }

  void Search(int x, int dx, int dy) {
    if (!sweep_.options.random_search) {
      if (dx == kNoMatch) return;
      for (const auto& [right, down] : {std::pair{-1, 0}, {1, 0}, {0, -1}, {0, 1}})
        Try(x, dx + right, dy + down);
      return;
    }
    for (int radius = std::max(sweep_.target.width, sweep_.target.height); radius >= 1;
         radius /= 2) {
      const auto draw = [&](int from, int offset, int size, std::uint32_t fraction) {
        const int centre = std::clamp(from + offset, 0, size - 1);
        const int low = std::max(centre - radius, 0);
        return low +
               static_cast<int>((std::min(centre + radius, size - 1) - low + 1) * fraction >> 16) -
               from;
      };
      const std::uint32_t bits = Scramble(Scramble(sweep_.random_base + radius) + x);
      Try(x, draw(x * sweep_.step, dx, sweep_.target.width, bits >> 16),
          draw(sweep_.row * sweep_.step, dy, sweep_.target.height, bits & 0xFFFF));
    }
  }

  const RowSweep& sweep_;
  OffsetRow& row_;
  int width_;
  std::vector<int> costs_;
};

}  // namespace copymove::patchmatch
