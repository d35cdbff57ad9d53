// The search by keypoints, which does not mind a change of size.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "detector/image/scene.h"
#include "detector/search/keypoints.h"

namespace copymove {

// Matches with less support do not lead to a comparison.
inline constexpr double kWorthFollowing = 2.0;

// What the keypoints of two pictures have in common.
struct KeypointMatches {
  double support = 0;                  // How well the first is borne out.
  std::vector<KeypointMatch> matches;  // From the earlier picture, the best borne out first.
  // Set if the later picture is taken as a negative. The matches then point into these.
  std::shared_ptr<const std::vector<Keypoint>> negatives;
};

// Keeps the `count` closest matches, puts the best borne out first, and sets their support.
void Rank(KeypointMatches& found, std::size_t count);

// Both measure every keypoint against every other.
KeypointMatches MatchKeypoints(std::span<const Keypoint> earlier, std::span<const Keypoint> later);
KeypointMatches MatchNegatives(std::span<const Keypoint> earlier, std::span<const Keypoint> later);

// The seeds of the `count` matches with the most support. Those of a negative need more of it.
std::vector<Seed> SeedsOfMatches(std::span<const KeypointMatch> matches, std::size_t count,
                                 bool inverted = false);

// From `first` to `second`, which may be the same scene. `effort` is 1 for the standard preset.
std::vector<Seed> SparseSearch(const Scene& first, const Scene& second, double effort,
                               std::uint64_t seed);

}  // namespace copymove
