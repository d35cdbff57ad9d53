// A blot or gel, cut out of its figure.
#pragma once

#include <memory>
#include <mutex>

#include "detector/blots/runs.h"

namespace copymove {

// All that is needed to compare it, so that a collection need not open its file again.
struct Strip {
  // They are found when they are first asked for.
  [[nodiscard]] const std::vector<Run>& Runs() const;

  cv::Rect box;  // In its image, within any frame.
  // The box, perhaps reduced, with its bands dark on light. 0 is a mark on it, or an ignored pixel.
  cv::Mat1b pixels;
  bool light_bands = false;  // Whether it was inverted for that.
  cv::Vec3f colour;          // Of its bands where it is shown as a stain, of length 1. Else 0.

  using Found = std::pair<std::once_flag, std::vector<Run>>;
  std::shared_ptr<Found> found = std::make_shared<Found>();
};

}  // namespace copymove
