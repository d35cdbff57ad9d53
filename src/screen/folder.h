// The output folder of a screening, and what it held before.
#pragma once

#include "src/screen/index.h"

namespace copymove {

// Writes the listing. A whole screening of other files or options that the folder held is first
// kept in a subfolder, which is returned. Throws FileError.
fs::path TakeOver(const fs::path& folder, const Listing& listing);

}  // namespace copymove
