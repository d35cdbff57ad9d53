// From what the pages show to figures, each with its caption.
#pragma once

#include <optional>

#include "src/reading/documents/captions.h"
#include "src/reading/documents/page.h"

namespace copymove {

struct Figure {
  int page = 0;  // From 1.
  cv::Rect2d box;
  std::vector<Piece> pieces;
  std::optional<Legend> legend;
  std::vector<Word> words;  // Those within it.
};

// In the order of reading. Vector art with no caption is left out, and so is each repeat of a logo.
std::vector<Figure> FindFigures(std::vector<ShownPage> pages);

}  // namespace copymove
