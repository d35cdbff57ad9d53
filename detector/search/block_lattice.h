// One block in each pitch of a map of features, numbered row by row.
#pragma once

#include <cstring>
#include <opencv2/core.hpp>
#include <span>

#include "detector/search/features.h"

namespace copymove {

using BlockFeatures = std::span<const std::int16_t, patchmatch::kFeatureSize>;

// Unlike std::copy, this needs no call.
inline void CopyFeatures(BlockFeatures from, std::int16_t* to) {
  std::memcpy(to, from.data(), from.size_bytes());
}

// The map must outlive it.
class BlockLattice {
 public:
  BlockLattice(const FeatureMap& map, cv::Size pitch)
      : map_(map),
        pitch_(pitch),
        grid_(patchmatch::FieldSide(map.size.width, pitch.width),
              patchmatch::FieldSide(map.size.height, pitch.height)) {}

  [[nodiscard]] cv::Size blocks() const { return map_.size; }
  [[nodiscard]] cv::Size grid() const { return grid_; }
  [[nodiscard]] std::size_t size() const { return grid_.area(); }

  [[nodiscard]] cv::Point BlockOf(std::uint32_t number) const {
    const std::uint32_t width = grid_.width;
    return {static_cast<int>(number % width) * pitch_.width,
            static_cast<int>(number / width) * pitch_.height};
  }

  // Of any block of the map.
  [[nodiscard]] BlockFeatures FeaturesAt(cv::Point block) const {
    const std::size_t at = block.y * map_.size.width + block.x;
    return BlockFeatures(&map_.values[at * BlockFeatures::extent], BlockFeatures::extent);
  }

 private:
  const FeatureMap& map_;
  cv::Size pitch_;
  cv::Size grid_;
};

}  // namespace copymove
