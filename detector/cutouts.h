// The parts of a figure that are compared without its pixels.
#pragma once

#include "detector/blots/strip.h"
#include "detector/plots/plots.h"

namespace copymove {

struct Cutouts {
  [[nodiscard]] bool IsEmpty() const { return strips.empty() && plots.IsEmpty(); }

  std::vector<Strip> strips;
  Plots plots;
};

}  // namespace copymove
