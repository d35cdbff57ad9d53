// The letters that stand alone in a figure, in its pixels or in its text.
#pragma once

#include <copymove/detector.h>

#include <span>
#include <vector>

#include "detector/figure_markup.h"

namespace copymove {

// One reading of a mark. A mark may have several.
struct Glyph {
  [[nodiscard]] cv::Point Centre() const { return (box.tl() + box.br()) / 2; }

  char letter = 0;
  cv::Rect box;
  double size = 0;    // In pixels: the height of a capital in its type.
  double stroke = 0;  // Its width, as a share of the size. 0 if it is not known.
  double chance = 1;
  bool is_bracketed = false;
  bool is_crowded = false;  // Whether a word stands a space away.
};

std::vector<Glyph> GlyphsIn(const cv::Mat1b& grey, std::span<const Panel> panels);
std::vector<Glyph> GlyphsAmong(std::span<const FigureWord> words);

}  // namespace copymove
