// Vector code for the inner loops of alignment.
#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "detector/image/resample_kernel.h"

namespace copymove {

// Points of the source, as columns of a table. The rest of each column is zero.
class SampleTable {
 public:
  enum Column {
    kX,
    kY,
    kGradientX,
    kGradientY,
    kValue,
    kIsSample,
    kMatch,
    kIsMatched,
    kWeight,
    kError,
    kColumns,
    // Where each sample goes in the target. Needed only until the two above are.
    kToX = kWeight,
    kToY = kError
  };
  // Columns are as long as a whole number of the widest vectors.
  static constexpr std::size_t kLanes = kInterpolatedRun;

  explicit SampleTable(std::size_t count)
      : size_((count + kLanes - 1) / kLanes * kLanes), values_(kColumns * size_) {}

  [[nodiscard]] std::size_t size() const { return size_; }
  float* operator[](Column column) { return values_.data() + column * size_; }

 private:
  std::size_t size_;
  std::vector<float> values_;
};

struct MatchSums {
  float value_value;
  float value_match;
  float match_match;
  float count;
};

// Reads the target, bilinearly, where the 3x3 `warp` takes each sample. Fills in kMatch, and
// kIsMatched, which is 0 where that lies outside.
MatchSums ReadMatches(SampleTable& samples, const PlaneWindow& target, const float* warp);

struct StepTerms {
  int parameters;  // 6 for an affine step, or 8.
  float gain;
  float per_radius;
  float tolerance;  // A sample counts for 1 / (1 + tolerance * its squared error).
};

// The normal equations of a Gauss-Newton step: row i holds the matrix up to its diagonal, and the
// right-hand side last.
using Equations = std::array<std::array<float, 9>, 8>;
Equations SumEquations(SampleTable& samples, const StepTerms& terms);

}  // namespace copymove
