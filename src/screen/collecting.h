// The third stage: from each picture's comparisons to what the screening found.
#pragma once

#include "src/screen/verifying.h"

namespace copymove {

// All but the report. It adds the keys of the searches within pictures to `verified`.
Screening Collect(const Collection& collection, Verified& verified);

}  // namespace copymove
