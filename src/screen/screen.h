// A screening from its inputs to its three files, in one run or in shards.
#pragma once

#include "src/screen/screening.h"

namespace copymove {

// These throw FileError if the output folder or an archive fails, and Cancelled. An input that
// fails is told to the listener, and the rest go on.

// Throws InvalidArgument for options that a screening cannot have, and FileError for a folder
// that holds a batch.
void CheckScreenJob(const ScreenJob& job);

Screening Screen(const ScreenJob& job, const Listener& listener);

// Describes the shard's files. If every other shard has done so too, it goes on to verify its share
// of the pictures, and returns true.
bool ScreenShard(const ScreenJob& job, const Shard& shard, const Listener& listener);

// Verifies whatever the shards have left. Empty if one of them is missing or stale.
std::optional<Screening> MergeScreening(const fs::path& folder, int threads,
                                        const Listener& listener);

}  // namespace copymove
