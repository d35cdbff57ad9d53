#include "src/base/folder_lock.h"

#include <fcntl.h>
#include <sys/file.h>

#include <thread>

namespace copymove {

FolderLock::FolderLock(const fs::path& folder, Kind kind, const std::stop_token& stop,
                       const Listener& listener)
    : descriptor_(open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC)) {
  const int operation = (kind == Kind::kShared ? LOCK_SH : LOCK_EX) | LOCK_NB;
  for (bool told = false; flock(descriptor_.get(), operation) != 0 && errno == EWOULDBLOCK;
       told = true) {
    if (stop.stop_requested()) throw Cancelled();
    if (!told) listener.warn(folder.string() + ": waiting for another run that is writing there");
    std::this_thread::sleep_for(std::chrono::milliseconds(50));
  }
}

// A process that was forked meanwhile would otherwise keep the lock.
FolderLock::~FolderLock() { flock(descriptor_.get(), LOCK_UN); }

}  // namespace copymove
