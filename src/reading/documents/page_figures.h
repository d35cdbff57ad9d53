// The figures of one page.
#pragma once

#include "src/reading/documents/figures.h"
#include "src/reading/documents/page_text.h"

namespace copymove {

enum class CaptionSide { kBelow, kAbove };

struct PageFigures {
  std::vector<Figure> figures;  // Of every size. A table has its legend too.
  std::vector<Legend> spare;    // The legends of figures that are not on the page.
  double gaps = 0;              // From each figure to its caption, summed.
};

// `side` is where a caption is expected.
PageFigures FiguresOn(const ShownPage& page, const PageText& text, CaptionSide side);

}  // namespace copymove
