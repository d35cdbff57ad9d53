// Places that can be found again at another size: blobs, each with a short description that does
// not change when it is turned, mirrored, rescaled or retoned. After Lowe (2004).
#pragma once

#include <span>
#include <vector>

#include "detector/image/scene.h"
#include "detector/search/keypoint.h"
#include "detector/search/seeds.h"

namespace copymove {

// Keypoints are usually found in the layers of at most so many pixels.
inline constexpr double kKeypointPixels = 1.3e6;

inline cv::Point2f PlaceOf(const Keypoint& keypoint) { return {keypoint.x, keypoint.y}; }

// At most `count`, spread over the picture parts of the layers that have at most so many pixels.
std::vector<Keypoint> FindKeypoints(const Scene& scene, double pixels, std::size_t count);

// The first `count`, as the picture's negative would give them.
std::vector<Keypoint> Negatives(std::span<const Keypoint> keypoints, std::size_t count);

// The map that takes one keypoint's frame to the other's.
Warp MapBetween(const Keypoint& from, const Keypoint& to);

// The seed that a match of two keypoints gives.
Seed SeedBetween(const Keypoint& from, const Keypoint& to);

}  // namespace copymove
