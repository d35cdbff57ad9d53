// Seams and painted patches in blots, from their pixels alone.
#pragma once

#include "detector/image/scene.h"

namespace copymove {

// The strongest first.
std::vector<Edit> FindSeamsAndPatches(const Scene& scene);

}  // namespace copymove
