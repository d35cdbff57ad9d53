// From an image to a scene with its panels, in which all but photos and blots is set aside.
#pragma once

#include <optional>

#include "detector/image/scene.h"
#include "detector/layout/panels.h"

namespace copymove {

// The most pixels of the layer in which the layout is seen.
inline constexpr double kLayoutPixels = 1.3e6;

// What is known of a layout before the pixels are looked at.
struct KnownLayout {
  std::vector<cv::Rect> pieces;              // Pictures that a document stores separately.
  std::optional<std::vector<Panel>> panels;  // As they were found before.
};

Scene MakeScene(const cv::Mat& image, const cv::Mat& ignore, bool lossy_source,
                const KnownLayout& known = {});

// The network's chance that what the box shows was drawn, and not photographed.
double DrawnChance(const Scene& scene, const cv::Rect& box);

}  // namespace copymove
