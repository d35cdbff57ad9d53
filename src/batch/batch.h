// The steps of a batch: planning a shard, running it, and summing all of them up.
#pragma once

#include "src/base/files.h"
#include "src/batch/manifest.h"
#include "src/batch/runner.h"
#include "src/batch/totals.h"

namespace copymove {

// The manifest of the shard's part of the tree. Writes nothing.
Manifest PlanBatch(const BatchJob& job, const InventoryOptions& where, const Shard& shard);

// Writes the manifest, and a record or an error record for each of its images. Throws FileError.
Tally RunPlanned(BatchJob job, Manifest manifest, const Listener& listener);

struct BatchSummary {
  Totals totals;
  std::string json;
  std::vector<fs::path> written;
};

// Writes the table, the summary and the gallery. Throws FileError.
BatchSummary SumUp(const fs::path& folder, const Table& table);

}  // namespace copymove
