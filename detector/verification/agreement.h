// Where the two sides of a map agree.
#pragma once

#include <opencv2/core.hpp>
#include <vector>

#include "detector/verification/overlay.h"

namespace copymove {

struct Agreement {
  // Positive where the sides differ as little as they do at the core, negative where they differ as
  // unrelated content would, and near 0 where the pixels cannot tell.
  cv::Mat1f score;
  bool exact;  // They do not differ at the core at all.
};

// `core` holds points that are believed to agree.
Agreement MeasureAgreement(const Overlay& overlay, const std::vector<cv::Point>& core);

}  // namespace copymove
