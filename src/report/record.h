// The JSON record of an analysis. docs/formats.md describes it.
#pragma once

#include <string>

#include "src/analysis/analysis.h"
#include "src/base/json.h"

namespace copymove {

Json Record(const Analysis& analysis);

Json ToolRecord(int threads);
// The same in a line.
std::string ProgramText();
Json PairRecord(const Clone& clone);
Json PairsRecord(const std::vector<Clone>& clones);
// The inverse of PairRecord, without the masks.
Clone PairOf(const Json& pair);
Json PanelsRecord(const std::vector<Panel>& panels);
std::vector<Panel> ReadPanels(const Json& list);

// A command that repeats the analysis.
std::string RepeatCommand(const Analysis& analysis);
// For a shell: a path that is not taken for an option, and settings as options, each after a space.
std::string PathWord(const fs::path& path);
std::string OptionWords(const Json& settings);

}  // namespace copymove
