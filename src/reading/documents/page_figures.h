// The figures of one page.
#pragma once

#include "src/reading/documents/figures.h"

namespace copymove {

struct PlacedLegend {
  Legend legend;
  cv::Rect2d box;
};

// A page's text, by what it is.
struct PageText {
  explicit PageText(const ShownPage& page);

  std::vector<PlacedLegend> legends;
  std::vector<cv::Rect2d> body;
  std::vector<TextLine> labels;  // The rest: short lines, as figures have.
};

// Takes the legends that it uses out of `text`. Those of tables go too.
std::vector<Figure> FiguresOn(const ShownPage& page, PageText& text);

}  // namespace copymove
