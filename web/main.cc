// Takes a preset and files, and prints its progress. Leaves /out/outcome, as JSON: its `error`, or
// its `report` and `finding`.
#include <iostream>

#include "src/analysis/records.h"
#include "src/base/files.h"
#include "src/report/wording.h"
#include "src/screen/dropped.h"

namespace copymove {
namespace {

Json Outcome(const std::string& preset, const std::vector<fs::path>& files) {
  const ScreenJob job{{files, "/out", RequestOf({{"preset", preset}})}};
  const auto progress = [](double done) { std::cout << done << '\n' << std::flush; };
  try {
    const fs::path report = AnalyseDropped(job, progress);
    const fs::path beside = fs::path(report).replace_extension(".json");
    const fs::path record = fs::exists(beside) ? beside : job.output / "screen.json";
    return {{"report", report}, {"finding", ShortFinding(ParseStored(ReadFile(record)))}};
  } catch (const FileError& error) {
    return {{"error", PlainMessage(error)}};
  }
}

}  // namespace
}  // namespace copymove

int main(int argc, char** argv) {
  copymove::PrepareFolder("/out");
  copymove::WriteFile("/out/outcome",
                      copymove::JsonText(copymove::Outcome(argv[1], {argv + 2, argv + argc})));
}
