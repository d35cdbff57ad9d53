// The output folder of a screening: who may write to it, and what it held before.
#pragma once

#include "src/base/listener.h"
#include "src/screen/index.h"

namespace copymove {

// Holds a folder while it lives, where the file system has locks.
class FolderLock {
 public:
  enum class Kind { kExclusive, kShared };

  // Tells the listener if it has to wait. Throws Cancelled.
  FolderLock(const fs::path& folder, Kind kind, const std::stop_token& stop,
             const Listener& listener);
  FolderLock(const FolderLock&) = delete;
  FolderLock& operator=(const FolderLock&) = delete;
  ~FolderLock();

 private:
  int descriptor_;
};

// Writes the listing. A whole screening of other files or options that the folder held is first
// kept in a subfolder, which is returned. Throws FileError.
fs::path TakeOver(const fs::path& folder, const Listing& listing);

}  // namespace copymove
