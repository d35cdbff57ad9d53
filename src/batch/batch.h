// The steps of a batch: planning a shard, running it, and summing all of them up.
#pragma once

#include "src/base/listener.h"
#include "src/batch/manifest.h"
#include "src/batch/totals.h"
#include "src/report/outputs.h"

namespace copymove {

struct BatchJob {
  fs::path input;
  fs::path output;
  Request request;
  Outputs outputs;
};

struct Tally {
  std::size_t analysed = 0;
  std::size_t already_done = 0;
  std::size_t failed = 0;
};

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
