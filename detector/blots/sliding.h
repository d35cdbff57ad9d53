// Sliding a strip along itself, for lanes that were pasted within it. It needs no edges of bands,
// which a paste often cuts.
#pragma once

#include "detector/blots/runs.h"

namespace copymove {

struct Slide {
  Run from;  // Without descriptions.
  Run to;
  Flip flip;
};

// The few stretches that are most like another of the strip, as they are or mirrored.
std::vector<Slide> SlideAlong(const cv::Mat1f& values);

}  // namespace copymove
