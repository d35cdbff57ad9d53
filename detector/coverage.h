// Which pixels a result marks, and whether any could be searched.
#pragma once

#include <copymove/detector.h>

#include <span>

#include "detector/blots/strip.h"
#include "detector/image/scene.h"
#include "detector/plots/plots.h"

namespace copymove {

// 255 on one side of each clone, or on both, except where the scene is ignored.
cv::Mat1b MaskOf(const std::vector<Clone>& clones, std::initializer_list<Region Clone::*> sides,
                 const Scene& scene);

// Marks the gaps among many small sides that lie packed together, as the pieces of a fill do.
void MarkFills(const std::vector<Clone>& clones, const Scene& scene, const cv::Mat1b& mask);

// 255 on what was neither searched densely nor compared as a strip, a trace or a dot.
cv::Mat1b SetAside(const Scene& scene, std::span<const Strip> strips, const Plots& plots);

// Adds a warning if nothing in the scene could be searched.
void WarnIfBlind(const cv::Mat1b& kinds, std::vector<std::string>& warnings);

}  // namespace copymove
