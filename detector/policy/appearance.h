// What a reader sees at a glance of two panels: their colours, and the frames drawn on them.
#pragma once

#include "detector/fields/overlap.h"

namespace copymove {

// How two panels differ where they overlap.
struct Colouring {
  double hue = 0;          // In radians: the angle between their mean colours.
  double tint = 0;         // The same, from grey to the greyer of them.
  double unexplained = 0;  // The share of either that no recolouring of the other gives.
  double widespread = 0;   // That share in the median of sixteen parts, which arrows do not reach.
  double spot = 0;         // The most that is left in any one place, over the panel's contrast.
};

Colouring ColouringOf(const PanelLink& link);

// In radians.
double AngleBetween(const cv::Vec3d& one, const cv::Vec3d& other);

// The shapes in each channel of a panel, small.
class Glance {
 public:
  Glance(const Scene& scene, const cv::Rect& panel);

  [[nodiscard]] bool IsEmpty() const { return channels_.empty(); }
  // The best correlation of a channel of this with one of the other, frame on frame.
  [[nodiscard]] double Likeness(const Glance& other) const;

 private:
  std::vector<cv::Mat1f> channels_;  // Those that show anything, each of length 1.
};

// Whether each side of the box has drawing, or a line, along it.
bool IsFramed(const Scene& scene, const cv::Rect& box);

// Whether a straight line is drawn from the one box to the other.
bool AreConnected(const Scene& scene, const cv::Rect& one, const cv::Rect& other);

}  // namespace copymove
