// The standard method for one figure, which Detect, a screening and an explanation share.
#pragma once

#include "detector/image/scene.h"
#include "detector/stages.h"

#include <copymove/internal/plots.h>
#include <copymove/internal/strip.h>

#include <span>

namespace copymove {

// Fills in the result, whose settings it follows.
void SearchFigure(const Scene& scene, std::span<const Strip> strips, const Plots& plots,
                  Stages& stages, Result& result);

}  // namespace copymove
