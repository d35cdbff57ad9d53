// Vector code that measures a query against a list of candidates.
#pragma once

#include <copymove/ann.h>

#include <cstdint>
#include <span>

namespace copymove::ann {

// Candidates for one call, which is also how often the bound tightens.
inline constexpr std::size_t kMaxMeasured = 64;

// Writes the squared distance from `query` to each of at most kMaxMeasured vectors `ids`, and
// returns a bit for each that is within `bound`. A long vector is left as soon as it passes the
// bound (partial distance elimination), so only distances within the bound are exact.
std::uint64_t Measure(const float* query, const Vectors<float>& base,
                      std::span<const std::uint32_t> ids, float bound, float* distances);
std::uint64_t Measure(const std::int16_t* query, const Vectors<std::int16_t>& base,
                      std::span<const std::uint32_t> ids, float bound, float* distances);

// Of kMaxMeasured distances, clears from `open` the bits of the least among those that it marks,
// and returns those bits.
std::uint64_t TakeNearest(const float* distances, std::uint64_t& open);

// Vectors of 16 components that lie together, and where in a plane each belongs.
struct PlacedRun {
  static constexpr int kLongest = 24;

  const std::int16_t* vectors;  // Both arrays can be read as far as kLongest entries.
  const std::int32_t* places;   // Each is y << 16 | x, with both under 2^15.
  int count;
};

struct PlacedNeighbour {
  std::int32_t place;  // Negative if there is none.
  float squared_distance;
};

// The nearest vector of the run whose squared distance in the plane from `place` is at least
// `least_squared`. Among equals, the one of the least place.
PlacedNeighbour NearestApart(const std::int16_t* query, std::int32_t place, int least_squared,
                             const PlacedRun& run);

}  // namespace copymove::ann
