// The commands. Each takes the words after its name and returns the exit status, or throws
// HelpShown, UsageError or FileError.
#pragma once

#include "src/base/shard.h"

namespace copymove {

using Arguments = std::vector<std::string>;

struct Intake;
struct ScreenJob;
struct HelpShown : std::exception {};

int DetectCommand(const Arguments& arguments);
int BatchCommand(const Arguments& arguments);
int MergeCommand(const Arguments& arguments);
int ScreenCommand(const Arguments& arguments);
int ArchiveCommand(const Arguments& arguments);
int ServeCommand(const Arguments& arguments);
int CompareCommand(const Arguments& arguments);
int AnnCommand(const Arguments& arguments);

// What commands share. Each returns the exit status.
int ListShare(const Intake& job, const Shard& shard, const std::string& verb);  // --dry-run
int ScreenAndSummarise(const ScreenJob& job, bool as_json);
int MergeArchiveAndSummarise(const fs::path& folder, int threads, bool as_json);
int MergeAndSummarise(const fs::path& folder, int threads, bool as_json);

}  // namespace copymove
