// Telling a figure's caption from other text.
#pragma once

#include <map>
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
  // Whether `number` is a whole label, as of a table or of "Figure 1—figure supplement 2".
  bool is_label = false;
};

// Empty unless the paragraph starts as a caption does. "Figure 3 shows" is body text.
std::optional<Legend> ReadLegend(const std::string& paragraph);

// `fullest` has the longest legend of each figure, by its number.
void NoteIfFullest(const Legend& legend, std::map<std::string, Legend>& fullest);
// That one in place of a bare legend, or else the legend itself.
Legend Fullest(const Legend& legend, const std::map<std::string, Legend>& fullest);

// Gives the picture the legend's number and text.
void Name(const Legend& legend, Origin& origin);

}  // namespace copymove
