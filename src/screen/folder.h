// The output folder of a screening, and what it held before.
#pragma once

#include "src/store/listing.h"

namespace copymove {

// Whether a screening has begun to write there.
bool HoldsScreening(const fs::path& folder);

// The folder's report, or else the last one that it kept. Empty if it has had none.
fs::path LatestReport(const fs::path& folder);

// Writes the listing. A whole screening of other files or options that the folder held is first
// kept in a subfolder, which is returned. Throws FileError.
fs::path TakeOver(const Listing& listing);

}  // namespace copymove
