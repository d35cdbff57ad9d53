// From features to a field of offsets.
#pragma once

#include <copymove/ann.h>
#include <copymove/detector.h>

#include <opencv2/core.hpp>
#include <optional>

#include "detector/search/features.h"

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
  void Seed(const FeatureMap& source, const ann::Index<std::int16_t>& index,
            OffsetField& field) const;

  const FeatureMap& target_;
  const Options& settings_;
  cv::Size pitch_;
  LargeBuffer<std::int16_t> thinned_;  // Empty if every block is indexed.
  std::optional<ann::Index<std::int16_t>> index_;
};

}  // namespace copymove
