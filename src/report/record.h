// The JSON record of an analysis. docs/formats.md describes it.
#pragma once

#include <string>

#include "src/analysis/records.h"

namespace copymove {

Json Record(const Analysis& analysis);

Json ToolRecord(int threads);
// The same in a line.
std::string ProgramText();

// A command that repeats the analysis.
std::string RepeatCommand(const Analysis& analysis);
// For a shell: a path that is not taken for an option, and settings as options, each after a space.
std::string PathWord(const fs::path& path);
std::string OptionWords(const Json& settings);

}  // namespace copymove
