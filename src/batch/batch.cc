#include "src/batch/batch.h"

#include <array>

#include "src/batch/tables.h"

namespace copymove {

Manifest PlanBatch(const BatchJob& job, const InventoryOptions& where, const Shard& shard) {
  Manifest manifest{.shard = shard,
                    .inventory = TakeInventory(job.input, where),
                    .submission = SubmissionMark(job.output),
                    .input = fs::absolute(job.input),
                    .truth_pattern = where.truth_pattern};
  manifest.started = StartTime();
  Inventory& inventory = manifest.inventory;
  manifest.tree = TreeDigest(job.input, inventory.entries);
  if (inventory.entries.empty())
    inventory.warnings.push_back(job.input.string() + " holds no images");
  std::erase_if(inventory.entries, [&](const Entry& entry) { return !shard.Holds(entry.image); });
  std::erase_if(inventory.skipped, [&](const Skipped& file) { return !shard.Holds(file.path); });
  return manifest;
}

BatchSummary SumUp(const fs::path& folder, const Table& table) {
  const Breakdown breakdown(table);
  const std::array files = {OutputFile{folder / "results.csv", ResultsCsv(table)},
                            OutputFile{folder / "summary.json", SummaryJson(table, breakdown)},
                            OutputFile{folder / "index.html", GalleryHtml(table, breakdown)}};
  WriteFiles(files);
  return {breakdown.all, files[1].bytes, {files[0].path, files[1].path, files[2].path}};
}

}  // namespace copymove
