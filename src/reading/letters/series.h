// Which of a figure's lone letters run through the alphabet in one type, as its panels' do.
#pragma once

#include "src/reading/letters/glyphs.h"

namespace copymove {

struct Series {
  std::vector<Glyph> letters;  // In order. One may be lacking here and there.
  double score = 0;
  std::vector<Glyph> strays;  // Others of their type, which may name panels too.
};

// The likeliest first.
std::vector<Series> SeriesAmong(std::vector<Glyph> glyphs);

}  // namespace copymove
