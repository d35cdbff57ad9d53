// What one shard of a batch set out to do.
#pragma once

#include <string>
#include <vector>

#include "src/base/shard.h"
#include "src/dataset/inventory.h"

namespace copymove {

struct Manifest {
  Shard shard;
  std::string run;  // A digest of the version and the settings.
  Inventory inventory;

  // The rest is empty in the manifests of version 0.1.0.
  std::string tree;  // TreeDigest of all the shards' images.
  std::string submission;
  std::int64_t started = 0;  // In microseconds since 1970.
  fs::path input;            // Absolute.
  std::optional<std::string> truth_pattern;
};

// The shards that are missing, or whose results are not those of the latest run over the tree as it
// is now. `just_ran` spares a look at the tree.
std::vector<ShardGap> Gaps(const fs::path& folder, const std::vector<Manifest>& manifests,
                           bool just_ran);

// Also removes the manifests of any run that was split another way.
void WriteManifest(const fs::path& folder, const Manifest& manifest);

// Throws FileError for one that is damaged.
std::vector<Manifest> ReadManifests(const fs::path& folder);

}  // namespace copymove
