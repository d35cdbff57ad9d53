// The parts of a figure that are compared without its pixels. Not installed.
#pragma once

#include <copymove/internal/plots.h>
#include <copymove/internal/strip.h>

namespace copymove {

struct Cutouts {
  [[nodiscard]] bool IsEmpty() const { return strips.empty() && plots.IsEmpty(); }

  std::vector<Strip> strips;
  Plots plots;
};

}  // namespace copymove
