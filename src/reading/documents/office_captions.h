// Which caption belongs to which picture of a Word text.
#pragma once

#include "src/reading/documents/captions.h"
#include "src/reading/documents/office_drawings.h"

namespace copymove {

// For each item that has pictures, its legend, if one can be told.
std::vector<std::optional<Legend>> LegendsOf(const std::vector<OfficeItem>& items);

}  // namespace copymove
