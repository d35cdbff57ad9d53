// What a figure's own words say of two panels, where its document has them as text.
#pragma once

#include <span>
#include <string>

#include "detector/figure_markup.h"
#include "detector/policy/grid.h"

namespace copymove {

// What sets the two apart, by the words on them, over their columns and beside their rows.
struct Headings {
  enum class Kind {
    kUnknown,
    kGroups,    // Such as "Control" and "Treated".
    kChannels,  // "DAPI" and "Merge".
    kSeries,    // "0 min" and "10 min", or "100x" and "400x".
  };

  Kind kind = Kind::kUnknown;
  std::string word;  // One that says so.
};

Headings HeadingsOf(const Grid& grid, int one, int other, std::span<const FigureWord> words);

}  // namespace copymove
