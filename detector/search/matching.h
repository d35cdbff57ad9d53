// From features to a field of offsets.
#pragma once

#include <copymove/ann.h>
#include <copymove/detector.h>

#include <opencv2/core.hpp>
#include <optional>

#include "detector/search/features.h"
#include "detector/search/packed_index.h"

namespace copymove {

// Entry (x, y) matches source block step * (x, y) to the target block that is (dx, dy) from it,
// unless dx is patchmatch::kNoMatch.
struct OffsetField {
  cv::Mat1s dx;
  cv::Mat1s dy;
  int step = 1;
};

// Finds matches among the blocks of `target`, which must outlive it. A source that is the target
// itself is never matched to a nearby block.
class BlockMatcher {
 public:
  // Seeds are taken from one block in each `pitch` of the target.
  BlockMatcher(const FeatureMap& target, const Options& settings, cv::Size pitch = {1, 1});

  // The first offsets: ROSANNA's for a subsample of the blocks, or random ones for all of a field
  // with this step.
  [[nodiscard]] OffsetField Initialize(const FeatureMap& source, int step) const;
  void Propagate(const FeatureMap& source, OffsetField& field) const;

 private:
  [[nodiscard]] int MinOffset(const FeatureMap& source) const;
  [[nodiscard]] std::vector<NearestBlock> Search(const FeatureMap& source,
                                                 const ann::Index<std::int16_t>& index) const;
  void Seed(const FeatureMap& source, std::vector<NearestBlock> nearest, OffsetField& field) const;

  const FeatureMap& target_;
  const Options& settings_;
  cv::Size pitch_;
  // The first serves a thinned search with one basis and one cone, and the second any other.
  std::optional<PackedIndex> packed_;
  std::optional<ann::Index<std::int16_t>> index_;
  LargeBuffer<std::int16_t> thinned_;  // What the second holds, unless that is every block.
};

}  // namespace copymove
