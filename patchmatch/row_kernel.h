// Vector code that improves one row of the field.
#pragma once

#include <copymove/patchmatch.h>

#include <cstdint>
#include <vector>

namespace copymove::patchmatch {

// A first-order guess is made only where the two offsets behind it differ by no more than this in
// each direction, for each block between them. A half turn gives 2, and a diagonal step with some
// scaling up to 4; anything more is two unrelated matches, and the guess would be a random read
// from memory.
inline constexpr int kMaxOffsetStep = 4;

// A row of offsets with unmatched blocks on either side, so that no read needs a bounds check.
class OffsetRow {
 public:
  static constexpr int kMargin = 64;

  explicit OffsetRow(int width) : dx_(width + 2 * kMargin, kNoMatch), dy_(width + 2 * kMargin, 0) {}

  std::int32_t* dx() { return &dx_[kMargin]; }
  std::int32_t* dy() { return &dy_[kMargin]; }
  [[nodiscard]] const std::int32_t* dx() const { return &dx_[kMargin]; }
  [[nodiscard]] const std::int32_t* dy() const { return &dy_[kMargin]; }

 private:
  std::vector<std::int32_t> dx_, dy_;
};

// A well-mixed function of a counter, so that a block's random numbers do not depend on who draws
// them or when.
constexpr std::uint32_t Scramble(std::uint32_t x) {
  x = (x ^ (x >> 16)) * 0x7FEB352DU;
  x = (x ^ (x >> 15)) * 0x846CA68BU;
  return x ^ (x >> 16);
}

struct RowSweep {
  const Features& source;
  const Features& target;
  const Options& options;
  int step;                   // The field's.
  int row;                    // Of the field.
  int direction;              // 1 forward, -1 backward.
  std::uint32_t random_base;  // Differs from row to row and from sweep to sweep.
  const OffsetRow& previous;  // The finished rows one and two steps back.
  const OffsetRow& earlier;
};

// Each block tries, keeping whatever is strictly cheaper:
//  1. the offset of each of its three neighbours in the previous row, and the first-order guess;
//  2. in the order of the sweep, the same two from the block before it;
//  3. offsets round its best so far: random ones, or the four next to it.
void ImproveRow(const RowSweep& sweep, OffsetRow& row);

}  // namespace copymove::patchmatch
