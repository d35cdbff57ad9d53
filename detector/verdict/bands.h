// What can be measured of two strips that were laid on each other. docs/method.md explains each.
#pragma once

#include "detector/blots/strip_alignment.h"
#include "detector/verdict/measurements.h"

namespace copymove {

// Every pair gives the same names, in the same order.
Measurements Measure(const StripPair& pair);

}  // namespace copymove
