// The commands. Each takes the words after its name and returns the exit status, or throws
// UsageError or FileError.
#pragma once

#include <string>
#include <vector>

namespace copymove {

using Arguments = std::vector<std::string>;

int DetectCommand(const Arguments& arguments);
int BatchCommand(const Arguments& arguments);
int MergeCommand(const Arguments& arguments);
int ScreenCommand(const Arguments& arguments);
int ArchiveCommand(const Arguments& arguments);
int ServeCommand(const Arguments& arguments);
int CompareCommand(const Arguments& arguments);
int AnnCommand(const Arguments& arguments);

}  // namespace copymove
