// Where two aligned sides agree as well as their core does.
#pragma once

#include "detector/growth/overlay.h"

namespace copymove {

struct Agreement {
  // Above 0 where the sides agree, near 0 where the pixels cannot tell, and down to about -1.
  cv::Mat1f score;
  bool exact = false;  // Whether the core is equal on both sides, pixel for pixel.
};

bool IsExact(const Overlay& overlay, const Points& core);

// The points round which the sides are equal and not flat.
Points ExactPart(const Overlay& overlay, const Points& core);

// `core` holds points of the overlay that are taken to be in the pair.
// `blended` says that one side was retoned or reshaded to fit the other.
Agreement MeasureAgreement(const Overlay& overlay, const Points& core, bool blended = false);

}  // namespace copymove
