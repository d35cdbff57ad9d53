// The order in which a query visits cones.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace copymove::ann {

// An axis as a query sees it: twice the rank of the query's component there, the largest being rank
// 0, plus one for the sign that the query does not have.
using RankedAxis = std::uint32_t;

// The first `count` cones, or all C(dimension, components) * 2^components if those are fewer, as
// `components` ranked axes each.
//
// The query's own cone comes first. Then come those that share its G - 1 largest components, its
// G - 2 largest, and so on: by the level of the closest common ancestor. Within a level, cones with
// the query's signs come before those with one sign changed, then two; and among those, larger
// components come first.
std::vector<RankedAxis> ProbeOrder(int dimension, int components, std::size_t count);

}  // namespace copymove::ann
