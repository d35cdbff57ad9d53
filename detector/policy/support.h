// What the copies in a comparison say of its other pairs of regions.
#pragma once

#include <span>

#include "detector/compare/compare.h"

namespace copymove {

// Drops a pair short of strong evidence whose sides each hold a much surer copy and spill over its
// ground. It agrees because of that copy, and would only blur its outline.
void DropOvergrown(std::vector<WeighedPair>& pairs, bool one_image);

// Whoever copied once often copied again, so a look-alike gains from a copy beside it.
// Only a pair that is a copy on its own gives support, and never more evidence than it has. So no
// picture gets its first finding by this.
void AddSupport(std::span<WeighedPair> pairs);

}  // namespace copymove
