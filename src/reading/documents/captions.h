// Telling a figure's caption from other text.
#pragma once

#include <optional>
#include <string>

#include "src/reading/pictures.h"

namespace copymove {

struct Legend {
  enum class Kind { kFigure, kSummary, kTable };

  Kind kind = Kind::kFigure;
  std::string number;      // As printed, such as "3" or "S2". Empty for a summary.
  std::string text;        // All of it, with its number.
  bool is_bare = false;    // Whether it says no more than the number.
  bool is_marked = false;  // Whether a stop or a bar follows the number.
};

// Empty unless the paragraph starts as a caption does. "Figure 3 shows" is body text.
std::optional<Legend> ReadLegend(const std::string& paragraph);

// Gives the picture the legend's number and text.
void Name(const Legend& legend, Origin& origin);

}  // namespace copymove
