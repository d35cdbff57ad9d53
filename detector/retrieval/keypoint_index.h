// Each keypoint votes for the earlier pictures that hold its nearest neighbours.
#pragma once

#include <copymove/ann.h>
#include <copymove/internal/retrieval.h>

namespace copymove {

// ROSANNA's G for an index of so many vectors, so that a query costs the same in any collection.
int ComponentsFor(std::size_t vectors);

class KeypointIndex {
 public:
  // The keypoints must outlive it and its leads.
  KeypointIndex(std::vector<std::span<const Keypoint>> pictures, std::uint64_t seed);

  // The best supported first.
  [[nodiscard]] std::vector<Lead> LeadsOf(std::size_t picture) const;

 private:
  // Of these keypoints, for the pictures before `picture`.
  [[nodiscard]] std::vector<Lead> Votes(std::span<const Keypoint> own, std::size_t picture) const;

  std::vector<std::span<const Keypoint>> pictures_;
  std::vector<std::size_t> starts_;  // Of each picture's keypoints in the index.
  std::optional<ann::Index<std::int16_t>> index_;
};

}  // namespace copymove
