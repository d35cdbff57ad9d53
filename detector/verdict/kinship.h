// How two pairs of one comparison stand to each other.
#pragma once

#include <cstdint>

#include "detector/growth/growth.h"

namespace copymove {

// The first that holds. detector/fit knows them by their numbers.
enum class Kinship : std::uint8_t {
  kSame,    // They join the same two places.
  kMove,    // They follow about one map.
  kPiece,   // They have one side in common.
  kBeside,  // A side of one overlaps or adjoins a side of the other.
  kApart,
};

Kinship KinshipOf(const AlignedPair& pair, const AlignedPair& other);

}  // namespace copymove
