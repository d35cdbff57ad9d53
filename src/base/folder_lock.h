// Taking turns in a folder.
#pragma once

#include <stop_token>

#include "src/base/descriptor.h"
#include "src/base/listener.h"

namespace copymove {

// Holds a folder while it lives, where the file system has locks.
class FolderLock {
 public:
  enum class Kind { kExclusive, kShared };

  // Tells the listener if it has to wait. Throws Cancelled.
  FolderLock(const fs::path& folder, Kind kind, const std::stop_token& stop,
             const Listener& listener);
  ~FolderLock();

 private:
  Descriptor descriptor_;
};

}  // namespace copymove
