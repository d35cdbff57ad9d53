// The parts of an offset field that follow one affine map.
#pragma once

#include <opencv2/core.hpp>
#include <vector>

#include "detector/geometry/fitting.h"
#include "detector/search/matching.h"

namespace copymove {

// Blocks, by their top left corners, and the blocks that they match.
using Patch = std::vector<Correspondence>;

// The field is sampled at every `pitch`-th entry, and a large patch comes in pieces.
std::vector<Patch> CoherentPatches(const OffsetField& field, int pitch);

}  // namespace copymove
