#include <tbb/task_arena.h>

#include <array>

#include "src/base/text.h"
#include "src/cli/arguments.h"
#include "src/cli/console.h"
#include "src/compare/race.h"

namespace copymove {
namespace {

struct Contest {
  fs::path root;
  std::vector<Entry> entries;
  Request request;
  int repeats = 1;
  std::optional<fs::path> output;
};

void FindImages(const fs::path& input, const InventoryOptions& where, Contest& contest) {
  if (std::error_code absent; !fs::is_directory(input, absent)) {
    contest.root = input.parent_path();
    contest.entries = {{input.filename(), FindTruth(input, where)}};
    return;
  }
  Inventory inventory = TakeInventory(input, where);
  for (const std::string& warning : inventory.warnings) Warn(warning);
  if (inventory.entries.empty()) throw FileError(input, "holds no images");
  contest.root = input;
  contest.entries = std::move(inventory.entries);
}

// One for each image that could be analysed.
std::vector<Arms> RunHeats(const Contest& contest) {
  std::vector<Arms> heats;
  Progress progress(2 * contest.entries.size() * contest.repeats, "run");
  std::size_t largest = 0;
  for (const Entry& entry : contest.entries) {
    try {
      const auto truth = entry.truth ? std::optional(contest.root / *entry.truth) : std::nullopt;
      Analysis analysis = LoadInputs(contest.root / entry.image, truth, contest.request);
      if (analysis.image.pixels.total() > largest) WarmUp(analysis);
      largest = std::max(largest, analysis.image.pixels.total());
      const Heat heat = Race(analysis, contest.repeats, [&] { progress.Advance(); });
      if (contest.output) {
        const fs::path path = *contest.output / (entry.image.string() + ".compare.png");
        PrepareFolder(path.parent_path());
        WriteFiles(std::array{OutputFile{path, RaceMasksPng(heat, analysis.truth)}});
      }
      heats.push_back(heat.arms);
    } catch (const FileError& error) {
      Complain(error.what());
    }
  }
  return heats;
}

}  // namespace

int CompareCommand(const Arguments& arguments) {
  Contest contest;
  InventoryOptions where;
  bool as_json = false;
  CommandLine line(
      "Usage: copymove compare IMAGE|FOLDER [options]\n\n"
      "Analyses the same images with random and with ANN initialisation, whatever --init says, "
      "and\n"
      "prints the mean time of each stage, and the F-measure where there is ground truth.\n",
      "  copymove compare photo.jpg --repeat 5\n"
      "  copymove compare grip --preset paper -o race\n");
  line.Add()("output,o", Optional<std::string>(contest.output, "DIR"),
             "write a chart, and the masks side by side");
  line.Add()("repeat", Bound(contest.repeats, "N"), "run each arm N times and take medians");
  line.AddTruthPattern(where);
  line.Add()("json", po::bool_switch(&as_json), "print JSON instead of the table");
  line.AddQuiet();
  line.AddRequest(contest.request);
  const std::vector<fs::path> operands = line.Parse(arguments, {"IMAGE or FOLDER"});
  RequireAtLeast("--repeat", contest.repeats, 1);
  where.output = contest.output;
  FindImages(operands.front(), where, contest);
  if (contest.output) PrepareFolder(*contest.output);

  const std::vector<Arms> heats =
      tbb::task_arena(contest.request.threads).execute([&] { return RunHeats(contest); });
  if (heats.empty()) return 1;
  const Arms mean = MeanOf(heats);
  if (contest.output)
    WriteFiles(std::array{OutputFile{*contest.output / "compare.svg", RaceSvg(mean)}});
  if (as_json) {
    Print(RaceJson(mean));
  } else {
    Say("Means over " + Counted(heats.size(), "image") + ", on " +
        Counted(contest.request.threads, "thread") + ":");
    for (const std::string& row : RaceTable(mean)) Say(row);
    if (contest.output) Say("Wrote compare.svg and the masks to " + contest.output->string());
  }
  return heats.size() == contest.entries.size() ? 0 : 1;
}

}  // namespace copymove
