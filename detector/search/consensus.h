// Seeds that follow one map, taken together.
#pragma once

#include <span>
#include <vector>

#include "detector/search/seeds.h"

namespace copymove {

// A blurred or worn copy leaves many small seeds, none of which has the detail to prove itself.
// Returns one wide seed for each such crowd. In one scene a seed may run either way.
std::vector<Seed> JoinSeeds(std::span<const Seed> seeds, bool one_scene);

}  // namespace copymove
