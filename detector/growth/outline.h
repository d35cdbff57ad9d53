// From the pixels that agree to a region.
#pragma once

#include "detector/geometry/regions.h"
#include "detector/growth/agreement.h"

namespace copymove {

// The agreeing pixels that are connected to the region so far, with the holes that say nothing
// against it.
Region Extend(const Region& region, const Overlay& overlay, const Agreement& agreement);

// Adds the bays in its outline where the pixels cannot tell, as in a stretch of sky.
Region Complete(const Region& region, const Overlay& overlay, const Agreement& agreement);

}  // namespace copymove
