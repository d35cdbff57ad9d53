// A screening's figures, held against the originals that came with them.
#pragma once

#include "src/screen/collection.h"

namespace copymove {

// Whether a caption's title says that its figure holds uncropped blots or gels.
bool NamesOriginals(const std::string& caption);

// Fills in screening.originals, if any were given or are so captioned. A panel and its original
// cease to be a match, and panels that overlap in one original become one. It comes before the
// policy.
void CheckOriginals(const Collection& collection, Screening& screening);

}  // namespace copymove
