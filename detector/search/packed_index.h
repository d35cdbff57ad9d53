// ROSANNA with one basis and one cone, on a lattice of blocks. It answers as ann::Index does, but
// keeps the blocks in the order of their cones, so that a query reads one short run of memory.
#pragma once

#include <opencv2/core.hpp>
#include <vector>

#include "ann/cone_table.h"
#include "ann/distance_kernels.h"
#include "detector/search/features.h"

namespace copymove {

// Of a block, the way to its nearest neighbour. x is patchmatch::kNoMatch if it has none.
struct NearestBlock {
  bool operator==(const NearestBlock&) const = default;

  cv::Point_<std::int16_t> offset;
  bool is_equal;
};

class PackedIndex {
 public:
  // So many of a cone's blocks are measured: those closest to the query in length.
  static constexpr int kPerCone = ann::PlacedRun::kLongest;

  // Holds one block in each `pitch`. A cone is named by so many components.
  PackedIndex(const FeatureMap& target, cv::Size pitch, int components);

  // For one block in each `step` both ways, row by row. No offset is shorter than `min_offset`.
  [[nodiscard]] std::vector<NearestBlock> Search(const FeatureMap& source, int step,
                                                 int min_offset) const;

 private:
  int components_;
  float length_scale_;
  ann::ConeTable table_;
  LargeBuffer<std::int16_t> vectors_;  // Both in the order of the table's ids.
  LargeBuffer<std::int32_t> places_;
};

}  // namespace copymove
