// Copies of clouds, blur and bare walls that compression or noise has robbed of their fine detail.
// They still show in a reduced image, where that damage averages out.
#pragma once

#include <optional>
#include <vector>

#include "detector/grouping.h"
#include "detector/scene.h"
#include "detector/verification/evidence.h"
#include "detector/verification/hypotheses.h"

namespace copymove {

struct ReducedSearch {
  Scene scene;
  Affine to_image;
  std::vector<Hypothesis> hypotheses;  // In the reduced scene's pixels.
};

// With no hypotheses yet. Empty if the reduced image would hold no copy.
std::optional<ReducedSearch> Reduce(const Scene& scene, int factor);

// The likely copies, in the whole image's pixels, that add much to those `known`.
std::vector<Pair> FindSmoothCopies(const ReducedSearch& search, const Scene& scene,
                                   const Context& context, const std::vector<Pair>& known);

}  // namespace copymove
