// Laying one strip on another, and finding the lanes over which they agree.
#pragma once

#include <optional>

#include "detector/blots/strip.h"

namespace copymove {

// Side a is the one with fewer pixels.
struct StripPair {
  const Strip* a;
  const Strip* b;
  Warp map;             // From the pixels of strip a to those of b.
  cv::Rect lanes;       // In a's pixels: where they agree.
  cv::Rect overlap;     // In a's pixels: all that the map lays on b.
  double mismatch = 1;  // 1 less the correlation of their texture in the lanes.
};

// A box of side a, and the same of b under the map, with a's tone and sharpness.
struct LaidStrips {
  cv::Mat1f a;
  cv::Mat1f b;
  cv::Mat1b clear;  // 255 where neither has a mark.
  double gain = 1;  // By which b's contrast was changed.
};

// The tone is matched in the pair's lanes, which the box must hold.
LaidStrips LayStrips(const StripPair& pair, const cv::Rect& box);

// Starts from two runs that look alike. Empty if the strips do not fit there. They may be one
// strip, whose two places are then kept apart.
std::optional<StripPair> AlignStrips(const Strip& first, const Run& from, const Strip& second,
                                     const Run& to, Flip flip);

}  // namespace copymove
