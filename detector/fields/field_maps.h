// The maps under which two fields may show one specimen, from their descriptions alone.
#pragma once

#include "detector/fields/field.h"

namespace copymove {

// From the image of `a` to that of `b`, the best supported first. Nearly always there is none.
std::vector<Warp> MapsBetween(const Field& a, const Field& b);

}  // namespace copymove
