// Words that the layout took for a part of a picture.
#pragma once

#include "detector/image/scene.h"

namespace copymove {

// Whether the box holds two plain levels, and nearly all of its ink is letters side by side.
bool IsLettering(const Scene& scene, const cv::Rect& box);

}  // namespace copymove
