// The parts of `screen` that `detect` and `merge` share. Each returns the exit status.
#pragma once

#include "src/base/shard.h"
#include "src/screen/job.h"

namespace copymove {

// For --dry-run.
int ListShare(const ScreenJob& job, const Shard& shard, const std::string& verb);
int ScreenAndSummarise(const ScreenJob& job, bool as_json);
int MergeArchiveAndSummarise(const fs::path& folder, int threads, bool as_json);
int MergeAndSummarise(const fs::path& folder, int threads, bool as_json);

}  // namespace copymove
