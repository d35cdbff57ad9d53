// The steps for a whole figure, which Detect, Match, a screening and an explanation share.
#pragma once

#include "detector/cutouts.h"
#include "detector/image/scene.h"
#include "detector/stages.h"

namespace copymove {

Cutouts CutOut(const Scene& scene);

// The weighed pairs of strips and plots. The two may be one figure's.
std::vector<Clone> MatchCutouts(const Cutouts& first, const Cutouts& second);

// Fills in the result, whose settings it follows.
void SearchFigure(const Scene& scene, const Cutouts& cutouts, Stages& stages, Result& result);

}  // namespace copymove
