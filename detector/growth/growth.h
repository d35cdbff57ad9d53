// From a hypothesis to the whole extent over which its two sides agree. Decides nothing about
// copies.
#pragma once

#include <copymove/detector.h>

#include <cstdint>
#include <optional>

#include "detector/growth/hypotheses.h"

namespace copymove {

// What else the search of the same scenes turned up, in hypotheses.
struct MatchContext {
  double own = 0;         // In the pair, and following its map.
  double consistent = 0;  // Outside it, and following its map.
  double competing = 0;   // In it, with another map. One that fits poorly counts for less.
  double elsewhere = 0;   // Close matches of other places.
  double own_residual = 2;
  double competing_residual = 2;
  // Of the other grown pairs, each counted by how well it fits:
  double sharing = 0;         // Those that share a side with this one.
  double turned_sharing = 0;  // Those of them that are turned, as no row of windows is.
  double close_pairs = 0;     // The rest.
};

// Side a is never much the larger.
struct AlignedPair {
  Link link;
  Region a;  // Each in the pixels of its own image.
  Region b;
  double residual = 0;  // As in Alignment, and 0 where the sides are equal.
  MatchContext context;
};

struct Growth {
  std::optional<AlignedPair> pair;
  std::int64_t work = 0;  // In pixels compared.
};

Growth Grow(const Hypothesis& hypothesis);

}  // namespace copymove
