// The search by keypoints, which does not mind a change of size.
#pragma once

#include <copymove/ann.h>

#include <cstdint>
#include <span>
#include <vector>

#include "detector/image/scene.h"
#include "detector/search/keypoints.h"

namespace copymove {

// The descriptors as ROSANNA takes them.
ann::Vectors<float> DescriptorsOf(std::span<const Keypoint> keypoints);

// How well each match is borne out: by its own ratio, and by nearby matches that follow its map.
std::vector<double> Support(std::span<const KeypointMatch> matches);

// The seeds of the `count` matches with the most support. Those of a negative need more of it.
std::vector<Seed> SeedsOfMatches(std::span<const KeypointMatch> matches, std::size_t count,
                                 bool inverted = false);

// From `first` to `second`, which may be the same scene. `effort` is 1 for the standard preset.
std::vector<Seed> SparseSearch(const Scene& first, const Scene& second, double effort,
                               std::uint64_t seed);

}  // namespace copymove
