// One share of a job that is split among processes.
#pragma once

#include <string>

#include "src/base/errors.h"

namespace copymove {

// A run without shards is shard 0 of 1.
struct Shard {
  // Whether the file is in this shard's share. That depends on its path alone.
  [[nodiscard]] bool Holds(const fs::path& relative) const;
  [[nodiscard]] std::string Text() const;

  int index = 0;
  int count = 1;
};

// The mark that docs/slurm/submit.sh left in the folder for its latest submission, if any. Shards
// store it, so that those of an earlier submission can be told.
std::string SubmissionMark(const fs::path& folder);

}  // namespace copymove
