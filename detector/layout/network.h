// The fitted network that sees a figure's layout. detector/fit writes its numbers.
#pragma once

#include <copymove/detector.h>

#include <array>
#include <opencv2/core.hpp>

namespace copymove {

// In pixels of its input: the side of the cells that it speaks of.
inline constexpr int kLayoutCell = 2;

// Chances from 0 to 1, for each cell.
struct LayoutMaps {
  [[nodiscard]] const cv::Mat1f& Of(PanelKind kind) const {
    return kinds[static_cast<std::size_t>(kind)];
  }

  std::array<cv::Mat1f, 4> kinds;  // What they leave is page or lettering.
  cv::Mat1f edge;                  // That the outline of a photo or blot runs there.
  cv::Mat1b inked;  // Not a chance: 255 where the pixels vary, as bare page does not.
};

// `colour` may be empty, and of any size.
LayoutMaps SeeLayout(const cv::Mat1f& grey, const cv::Mat3b& colour);

}  // namespace copymove
