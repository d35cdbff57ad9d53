// Laying a panel on its original, in place and in tone.
#pragma once

#include <optional>

#include "detector/geometry/warp.h"

namespace copymove {

// A panel as its figure shows it.
struct ShownPanel {
  cv::Mat3b figure;
  cv::Rect box;
  bool is_blot = false;
  bool may_have_labels = false;  // If not, lettering that was added is a difference too.
};

// The planes lie in one frame, which has the coarser version's resolution.
struct LaidPanel {
  // The original in the panel's tones, in a box of the frame that may reach beyond it.
  [[nodiscard]] cv::Mat1f Expected(std::size_t plane, const cv::Rect& box) const;

  Warp to_figure;
  Warp to_original;
  Warp to_source;
  std::vector<cv::Mat1f> shown;    // Its grey, or those of its channels that the original explains.
  std::vector<cv::Mat1f> sources;  // For each, all of the original in those tones.
  cv::Mat1b clear;                 // 0 on the rim, and on either side's marks.
};

// `map` takes the figure to the original, and need hold only roughly. Empty if the panel would lie
// mostly outside, or is too small to compare.
std::optional<LaidPanel> LayOnOriginal(const ShownPanel& panel, const cv::Mat3b& original,
                                       const Warp& map);

}  // namespace copymove
