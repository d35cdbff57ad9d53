// What can be done to an archive. Each throws FileError or Cancelled, and then leaves it as it was.
#pragma once

#include "src/store/catalogue.h"
#include "src/store/listing.h"

namespace copymove {

// Makes the archive unless it is there.
void PrepareArchive(const fs::path& folder, const std::stop_token& stop, const Listener& listener);

struct Added {
  std::size_t files = 0;
  std::size_t pictures = 0;
  std::size_t known = 0;  // Files that their case had already.
};

// In these, job.output is the archive, which is made if need be. With no job.case_name, each file
// is a case of its own name. An input that fails is told to the listener, and the rest go on.
Added AddToArchive(const Intake& job, const Listener& listener);
// Describes the shard's files, and leaves them waiting for MergeArchive.
void AddShardToArchive(const Intake& job, const Shard& shard, const Listener& listener);
// Empty if a shard is missing or stale.
std::optional<Added> MergeArchive(const fs::path& folder, int threads, const Listener& listener);

// With the folder of a screening replaced by its files.
std::vector<fs::path> FilesToAdd(const std::vector<fs::path>& inputs, const Listener& listener);

Json AddedRecord(const Added& added);
Json CasesRecord(const std::vector<CaseInfo>& cases);

void RemoveCase(const fs::path& folder, const std::string& name, const std::stop_token& stop,
                const Listener& listener);

// Tells the listener of each damage, as a failure.
void CheckArchive(const fs::path& folder, const Request& request, const Listener& listener);

// Describes every picture again from its pixels. A damaged one is told to the listener, and left
// out.
void RebuildIndex(const fs::path& folder, const Request& request, const Listener& listener);

}  // namespace copymove
