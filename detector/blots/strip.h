// A blot or gel, cut out of its figure.
#pragma once

#include <opencv2/core.hpp>

namespace copymove {

// All that is needed to compare it, so that a collection need not open its file again.
struct Strip {
  cv::Rect box;  // In its image, within any frame.
  // The box, perhaps reduced, with its bands dark on light. 0 is a mark on it, or an ignored pixel.
  cv::Mat1b pixels;
  bool light_bands = false;  // Whether it was inverted for that.
  cv::Vec3f colour;          // Of its bands where it is shown as a stain, of length 1. Else 0.
};

}  // namespace copymove
