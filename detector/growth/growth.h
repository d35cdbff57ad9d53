// From a hypothesis to the whole extent over which its two sides agree. Decides nothing about
// copies.
#pragma once

#include <copymove/detector.h>

#include <cstdint>
#include <optional>

#include "detector/growth/hypotheses.h"

namespace copymove {

// Side a is never much the larger.
struct AlignedPair {
  Link link;
  Region a;  // Each in the pixels of its own image.
  Region b;
};

struct Growth {
  std::optional<AlignedPair> pair;
  std::int64_t work = 0;  // In pixels compared.
};

Growth Grow(const Hypothesis& hypothesis);

}  // namespace copymove
