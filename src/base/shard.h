// One share of a job that is split among processes.
#pragma once

#include <cstdint>
#include <map>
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

// The extensions of the files that the shards of a batch, and of a screening, leave.
inline constexpr const char* kBatchShard = ".manifest";
inline constexpr const char* kScreeningShard = ".listing";

// The files in the folder named shard-I-of-N with this extension, which has its dot.
std::map<fs::path, Shard> FindShardFiles(const fs::path& folder, const std::string& extension);

// Writes a shard's file, and removes those of any run that was split another way.
void WriteShardFile(const fs::path& folder, const Shard& shard, const std::string& extension,
                    std::string bytes);

// The mark that docs/slurm/submit.sh left in the folder for its latest submission, if any. Shards
// store it, so that those of an earlier submission can be told.
std::string SubmissionMark(const fs::path& folder);

// What a shard stores as its start: the time now, in microseconds since 1970.
std::int64_t StartTime();

}  // namespace copymove
