// What was drawn on a panel: its arrows, letters and scale bar.
#pragma once

#include "detector/image/scene.h"

namespace copymove {

// The box, reduced if it is large: 255 on thin strokes of white, black or a pure colour. The
// lettering model sees only grey, and passes many of them on a busy ground.
cv::Mat1b StrokesIn(const Scene& scene, const cv::Rect& box);

// The box at this size: 255 on those, on what that model sets aside, and on what is ignored.
cv::Mat1b MarksOf(const Scene& scene, const cv::Rect& box, cv::Size size);

// With the marks filled in from round them, so that no filter carries them further.
cv::Mat1f Unmarked(const cv::Mat1f& values, const cv::Mat1b& marks);

}  // namespace copymove
