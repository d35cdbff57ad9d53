// Cutting the strips out of a figure.
#pragma once

#include <optional>
#include <vector>

#include "detector/blots/strip.h"
#include "detector/geometry/warp.h"
#include "detector/image/scene.h"

namespace copymove {

// Empty if the box shows no band.
std::optional<Strip> CutStrip(const Scene& scene, const cv::Rect& panel);
// One for each blot that shows any band.
std::vector<Strip> CutStrips(const Scene& scene);

// From the strip's pixels to its image's.
Warp ToImage(const Strip& strip);

// Its pixels, with what lies round each mark spread over it.
cv::Mat1f ValuesOf(const Strip& strip);
cv::Mat1f ValuesOf(const Strip& strip, const cv::Rect& box);

}  // namespace copymove
