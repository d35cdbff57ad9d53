// From a seed to the whole of a repeated region.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>

#include "detector/grouping.h"
#include "detector/scene.h"
#include "detector/verification/hypotheses.h"

namespace copymove {

// In pixels: a region grows no further from its seed, which bounds time and memory. A larger copy
// is grown in pieces, from several seeds.
inline constexpr int kGrowthReach = 400;

struct Growth {
  std::optional<Pair> pair;  // Facing the way in which resampling b loses least.
  std::int64_t work = 0;     // In pixels compared.
};

// Takes turns to refine the map on the region so far, and to extend the region to where the two
// sides stop agreeing. Once the region is large, it grows on only if `worth_finishing` says so.
Growth Grow(const Hypothesis& hypothesis, const Scene& scene,
            const std::function<bool(const Pair&)>& worth_finishing);

}  // namespace copymove
