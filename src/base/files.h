// Reading files, and writing them so that they appear whole or not at all.
#pragma once

#include <functional>
#include <limits>
#include <span>
#include <string>
#include <string_view>

#include "src/base/errors.h"

namespace copymove {

// Up to `limit` bytes. Missing, unreadable and empty files each get their own FileError.
std::string ReadFile(const fs::path& path,
                     std::size_t limit = std::numeric_limits<std::size_t>::max());

// With links resolved, or as it is if it leads nowhere.
fs::path RealPath(const fs::path& path);

// Equal for two names of one file, through links of either kind.
std::string FileIdentity(const fs::path& path);

// In lower-case hexadecimal.
std::string Sha256(std::string_view bytes);

// Makes the folder if need be. Throws FileError unless files can be made in it.
void PrepareFolder(const fs::path& folder);

struct OutputFile {
  fs::path path;
  std::string bytes;
};

// No file takes its name until all are written, and then they do in order. Throws FileError, also
// rather than replace one of `inputs`.
void WriteFiles(std::span<const OutputFile> files, std::span<const fs::path> inputs = {});
void WriteFile(const fs::path& path, std::string bytes);

// For files that are replaced and never rewritten, so that a second name is as good as a copy.
void LinkOrCopy(const fs::path& from, const fs::path& to);

// Returns once all that was written to the folder's file system would survive a power cut.
void FlushFileSystem(const fs::path& folder);

// A name that would be too long with an output's suffix is cut, and ends in a digest of the whole.
fs::path WithRoomForSuffix(const fs::path& path);

// Lets WriteFiles finish before Ctrl-C, SIGTERM or SIGHUP ends the process, and makes a limit on
// file size an ordinary error. To be called before any other thread starts.
void ProtectWritesFromSignals();
// Run by such a signal, once no more files can be written. An empty one takes it away again.
void SetLastWork(std::function<void()> work);

}  // namespace copymove
