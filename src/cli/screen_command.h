// The parts of `screen` that `detect` and `merge` share. Each returns the exit status.
#pragma once

#include "src/screen/job.h"

namespace copymove {

int ScreenAndSummarise(const ScreenJob& job, bool as_json);
int MergeAndSummarise(const fs::path& folder, int threads, bool as_json);

}  // namespace copymove
