// Two panels laid one on the other, over all that they both show.
#pragma once

#include <optional>

#include "detector/fields/field.h"

namespace copymove {

// Two panels, and a map from the image of the first to that of the second.
struct PanelLink {
  [[nodiscard]] PanelLink Reversed() const { return {b, a, panel_b, panel_a, map.inv()}; }

  const Scene* a;
  const Scene* b;
  cv::Rect panel_a;
  cv::Rect panel_b;
  Warp map;
};

// That of the panels in which a pair's sides lie.
PanelLink LinkOf(const Clone& pair, const Scene& first, const Scene& second);

// Both sides in one frame.
struct PanelOverlap {
  Warp to_image;  // Of side a.
  cv::Mat1f a;
  cv::Mat1f b;
  cv::Mat1b valid;  // 255 where both are in their panel, and clear of what was drawn on it.
};

// In at most so many pixels, and no finer than either side. Empty if there is hardly any overlap.
std::optional<PanelOverlap> OverlapOf(const PanelLink& link, double pixels);

// The link with its map refined on the pixels. Empty if they do not bear it out.
std::optional<PanelLink> Refined(PanelLink link);

// The pixels of side a that side b shows too.
Region SharedRegion(const PanelLink& link);

}  // namespace copymove
