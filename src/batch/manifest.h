// What one shard of a batch set out to do. A run without shards is shard 0 of 1.
#pragma once

#include <string>
#include <vector>

#include "src/dataset/inventory.h"

namespace copymove {

struct Shard {
  // Whether the file is in this shard's share. That depends on its path alone.
  [[nodiscard]] bool Holds(const fs::path& relative) const;
  [[nodiscard]] std::string Text() const;

  int index = 0;
  int count = 1;
};

struct Manifest {
  Shard shard;
  std::string run;  // A digest of the version and the settings.
  Inventory inventory;
};

// Also removes the manifests of any run that was split another way.
void WriteManifest(const fs::path& folder, const Manifest& manifest);

// Throws FileError for one that is damaged.
std::vector<Manifest> ReadManifests(const fs::path& folder);

}  // namespace copymove
