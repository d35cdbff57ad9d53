// One share of a job that is split among processes.
#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <string>
#include <vector>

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

// What a shard left behind, as far as it tells whether its work still counts.
struct ShardRun {
  Shard shard;
  std::string submission;
  std::string plan;      // A digest of what all the shards were given.
  std::string settings;  // A digest of the version and the options, unless the plan holds them.
};

struct ShardGap {
  [[nodiscard]] std::string Text() const;

  Shard shard;
  std::string staleness;  // Why it is stale. Empty if it is missing.
};

// The shards that are missing from `runs`, and those that did not run as `current` would.
std::vector<ShardGap> FindGaps(std::span<const ShardRun> runs, const ShardRun& current);

}  // namespace copymove
