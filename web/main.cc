// Takes a stage, a preset, how many of the files are originals, and the files, of which those are
// the last. It prints its progress, and leaves /outcome, as JSON. That has the drawings that are
// `wanted`. The stage `gather` only reads, and says whether it came to the end: `is_listed`. The
// stage `analyse` adds its `error`, or its `report` and `finding`, unless a drawing was lacking.
#include <algorithm>
#include <iostream>

#include "src/analysis/records.h"
#include "src/base/files.h"
#include "src/reading/formats.h"
#include "src/report/wording.h"
#include "src/screen/dropped.h"
#include "web/drawings.h"

namespace copymove {
namespace {

bool GatherFrom(const fs::path& file) {
  try {
    const Format* format = FormatOfFile(file);
    if (IsBundle(format) || (format != nullptr && format->name == "pdf"))
      ForEachPicture(ReadInput(file, file), {}, [](const Picture&) {});
  } catch (const Cancelled&) {
    return false;
  } catch (const FileError&) {
    // The analysis will meet it again, and name it.
  }
  return true;
}

Json Outcome(const ScreenJob& job) {
  const auto progress = [](double done) { std::cout << done << '\n' << std::flush; };
  try {
    fs::remove_all(job.output);
    PrepareFolder(job.output);
    const fs::path report = AnalyseDropped(job, progress);
    const fs::path beside = fs::path(report).replace_extension(".json");
    const fs::path record = fs::exists(beside) ? beside : job.output / "screen.json";
    return {{"report", report}, {"finding", ShortFinding(ParseStored(ReadFile(record)))}};
  } catch (const Cancelled&) {
    return Json::object();
  } catch (const FileError& error) {
    return {{"error", PlainMessage(error)}};
  }
}

Json RunStage(const std::vector<std::string>& words) {
  const std::vector<fs::path> files(words.begin() + 3, words.end());
  SetGathering(words[0] == "gather");
  if (words[0] == "gather")
    return {{"is_listed", std::ranges::count_if(files, GatherFrom) == std::ssize(files)}};
  const auto originals = files.end() - std::stoi(words[2]);
  return Outcome({{{files.begin(), originals}, "/out", RequestOf({{"preset", words[1]}})},
                  {.originals = {originals, files.end()}}});
}

}  // namespace
}  // namespace copymove

int main(int argc, char** argv) {
  copymove::Json outcome = copymove::RunStage({argv + 1, argv + argc});
  outcome["wanted"] = copymove::TakeWanted();
  copymove::WriteFile("/outcome", copymove::JsonText(outcome));
}
