// The parts of an offset field that follow one affine map.
#pragma once

#include <opencv2/core.hpp>
#include <vector>

#include "detector/geometry/affine.h"
#include "detector/search/matching.h"

namespace copymove {

// Blocks, by their top left corners, and the blocks that they match.
using Patch = std::vector<Correspondence>;

// The patches are sampled at every second entry of the field, and a large one comes in pieces.
inline constexpr int kPatchPitch = 2;

std::vector<Patch> CoherentPatches(const OffsetField& field);

}  // namespace copymove
