// `batch`, and `merge`, which is the last step of a batch or a screening.
#include "src/base/text.h"
#include "src/batch/batch.h"
#include "src/batch/tables.h"
#include "src/cli/arguments.h"
#include "src/cli/console.h"
#include "src/screen/folder.h"

namespace copymove {
namespace {

void PrintPairing(const Inventory& inventory) {
  for (const Entry& entry : inventory.entries) {
    const std::string without = entry.original ? "(untouched original)" : "(no ground truth)";
    Print("analyse\t" + Printable(entry.image.string()) + "\t" +
          (entry.truth ? Printable(entry.truth->string()) : without) + "\n");
  }
  for (const Skipped& file : inventory.skipped) {
    Print("skip\t" + Printable(file.path.string()) + "\t" + Printable(file.reason) + "\n");
  }
}

// Writes the table, the summary and the gallery, and returns the exit status.
int Conclude(const fs::path& folder, const Table& table, bool as_json) {
  const BatchSummary summary = SumUp(folder, table);
  const Totals& all = summary.totals;
  if (as_json) {
    Print(summary.json);
  } else {
    Say(BatchFinding(table, all));
    if (all.forged > 0) {
      Say("Over " + Counted(all.forged, "forged image") + ": pixel precision " +
          RatioText(all.PixelPrecision()) + ", recall " + RatioText(all.PixelRecall()) +
          ", F-measure " + RatioText(all.PixelF()) + ".");
    }
    if (all.untouched > 0)
      Say("Flagged " + std::to_string(all.false_alarms) + " of " +
          Counted(all.untouched, "untouched image") + ".");
    Say("Wrote:");
    for (const fs::path& file : summary.written) Say("  " + file.string());
  }
  return all.errors > 0 || !table.gaps.empty() ? 1 : 0;
}

}  // namespace

int BatchCommand(const Arguments& arguments) {
  BatchJob job;
  InventoryOptions where;
  Shard shard;
  bool dry_run = false;
  bool as_json = false;
  CommandLine line(
      "Usage: copymove batch FOLDER -o DIR [options]\n\n"
      "Analyses every image in the tree, scores those with ground truth, and writes results.csv,\n"
      "summary.json and index.html. Run again, it skips what is finished.\n",
      "  copymove batch case-17 -o results\n"
      "  copymove batch images --truth-pattern '../masks/{stem}.png' --dry-run\n"
      "  copymove batch archive -o results --shard 3/16\n");
  line.Add()("output,o", Optional<std::string>(where.output, "DIR"),
             "where to write; the tree is mirrored there");
  line.AddShard(shard);
  line.AddTruthPattern(where);
  line.Add()("dry-run", po::bool_switch(&dry_run), "list the pairing, and analyse nothing");
  line.AddWrite(job.outputs);
  line.Add()("json", po::bool_switch(&as_json), "print summary.json instead of a few lines");
  line.AddQuiet();
  line.AddRequest(job.request);
  const std::vector<fs::path> operands = line.Parse(arguments, {"FOLDER"});
  if (!where.output && !dry_run) throw UsageError("-o DIR is missing");
  job.input = operands.front();
  job.output = where.output.value_or("");
  if (std::error_code absent; fs::equivalent(job.input, job.output, absent)) {
    throw UsageError("-o must not be the folder of images itself");
  }
  if (where.output && IsArchive(job.output))
    throw FileError(job.output, "is an archive; write the batch somewhere else");
  if (where.output && HoldsScreening(job.output))
    throw FileError(job.output, "holds a screening; write the batch somewhere else");
  if (std::error_code absent; !dry_run && fs::is_directory(job.input, absent))
    PrepareFolder(job.output);

  const Manifest manifest = PlanBatch(job, where, shard);
  const Inventory& inventory = manifest.inventory;
  for (const std::string& warning : inventory.warnings) Warn(warning);
  if (dry_run) {
    PrintPairing(inventory);
    return 0;
  }

  Console console;
  const Tally tally = RunPlanned(job, manifest, console.listener);
  console.Finish();
  if (!as_json) {
    Say("Analysed " + Counted(tally.analysed, "image") + "; " + std::to_string(tally.already_done) +
        " done before, " + std::to_string(tally.failed) + " failed.");
  }
  if (shard.count == 1) return Conclude(job.output, ReadTable(job.output, true), as_json);
  if (!as_json)
    Say("Once every shard has ended, run: copymove merge " + ShellWord(job.output.string()));
  return tally.failed > 0 ? 1 : 0;
}

int MergeCommand(const Arguments& arguments) {
  bool as_json = false;
  CommandLine line(
      "Usage: copymove merge DIR [options]\n\n"
      "Writes results.csv, summary.json and index.html from the records in a batch's folder, and\n"
      "names any shard or image that is missing or stale. In a screening's folder, it verifies "
      "what\n"
      "the shards have left, and writes screen.json, matches.csv and index.html. In an archive, it "
      "adds\nwhat the shards have described.\n",
      "  copymove merge results\n");
  line.Add()("json", po::bool_switch(&as_json), "print summary.json instead of a few lines");
  line.AddQuiet();
  int threads = 1;
  line.AddThreads(threads);
  const std::vector<fs::path> operands = line.Parse(arguments, {"DIR"});
  const fs::path& folder = operands.front();
  if (IsArchive(folder)) return MergeArchiveAndSummarise(folder, threads, as_json);
  if (HoldsScreening(folder)) return MergeAndSummarise(folder, threads, as_json);
  const Table table = WithFileContext(folder, [&] { return ReadTable(folder, false); });
  for (const std::string& warning : table.warnings) Warn(warning);
  for (const ShardGap& gap : table.gaps) Complain(folder.string() + ": " + gap.Text());
  for (const Row& row : table.rows) {
    if (!row.error.empty()) Complain(row.image.string() + ": " + row.error);
  }
  return Conclude(folder, table, as_json);
}

}  // namespace copymove
