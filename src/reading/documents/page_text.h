// A page's text, by what it is.
#pragma once

#include "src/reading/documents/captions.h"
#include "src/reading/documents/page.h"

namespace copymove {

struct PlacedLegend {
  Legend legend;
  cv::Rect2d box;
};

struct PageText {
  explicit PageText(const ShownPage& page);

  std::vector<PlacedLegend> legends;
  std::vector<cv::Rect2d> body;
  std::vector<TextLine> labels;  // The rest: short lines, as figures have.
};

}  // namespace copymove
