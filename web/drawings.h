// The pages that pdf.js has drawn, and those that are still wanted. It draws in the page's own
// time, which this program cannot wait for. So a run notes what it lacks, and is repeated once that
// is there.
#pragma once

#include "src/base/json.h"

namespace copymove {

// While it is set, a figure that has not been drawn fails alone, and reading goes on to the next.
// Whatever else is lacking throws Cancelled.
void SetGathering(bool is_gathering);

// What was lacking since the last call. web/drawing.js says what each entry holds.
Json TakeWanted();

}  // namespace copymove
