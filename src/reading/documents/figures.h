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
  double curves = 0;  // As in Art, of all its vector art.
  std::optional<Legend> legend;
  std::vector<Word> words;  // Those within it.
};

// In the order of reading. Each piece, and each drawn area that is larger than a symbol, ends
// within a figure or among its page's leftovers.
std::vector<Figure> FindFigures(std::vector<ShownPage>& pages);

// Each page as one figure.
std::vector<Figure> WholePages(const std::vector<ShownPage>& pages);

}  // namespace copymove
