#include "src/screen/folder.h"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <thread>

#include "src/base/files.h"
#include "src/screen/collection.h"

namespace copymove {
namespace {

// Outputs are replaced and never rewritten, so a second name is as good as a copy.
void Keep(const fs::path& from, const fs::path& to) {
  std::error_code failed;
  if (!fs::exists(from, failed) || fs::exists(to, failed)) return;
  PrepareFolder(to.parent_path());
  fs::create_hard_link(from, to, failed);
  if (failed) WriteFile(to, ReadFile(from));
}

// Empty if the folder's screening is this one, or was never whole.
fs::path KeepEarlier(const fs::path& folder, const Listing& next) {
  std::vector<Listing> listings;
  try {
    listings = ReadListings(folder);
    if (listings.empty()) return {};
    const Listing& latest = *std::ranges::max_element(listings, {}, &Listing::started);
    if (latest.plan == next.plan || !Gaps(listings, latest).empty()) return {};
  } catch (const FileError&) {
    // Its listing is damaged, but its report is still worth keeping.
  }
  const fs::path partial = folder / "earlier" / ".partial";
  fs::remove_all(partial);
  for (const Listing& listing : listings) {
    for (const ListedFile& file : listing.files) {
      if (!file.sha256.empty())
        Keep(DescriptionPath(folder, file.sha256), DescriptionPath(partial, file.sha256));
    }
  }
  for (const auto& [path, shard] : FindShardFiles(folder, kScreeningShard))
    Keep(path, partial / path.filename());
  for (const char* name : kScreeningFiles) Keep(folder / name, partial / name);
  int number = 1;
  while (fs::exists(folder / "earlier" / std::to_string(number))) ++number;
  fs::path kept = folder / "earlier" / std::to_string(number);
  fs::rename(partial, kept);
  for (const char* name : kScreeningFiles) fs::remove(folder / name);
  return kept;
}

}  // namespace

FolderLock::FolderLock(const fs::path& folder, Kind kind, const std::stop_token& stop,
                       const Listener& listener)
    : descriptor_(open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC)) {
  const int operation = (kind == Kind::kShared ? LOCK_SH : LOCK_EX) | LOCK_NB;
  for (bool told = false; flock(descriptor_, operation) != 0 && errno == EWOULDBLOCK; told = true) {
    if (stop.stop_requested()) {
      close(descriptor_);
      throw Cancelled();
    }
    if (!told) listener.warn(folder.string() + ": waiting for another run that is writing there");
    std::this_thread::sleep_for(std::chrono::milliseconds(50));
  }
}

FolderLock::~FolderLock() {
  if (descriptor_ < 0) return;
  // A process that was forked meanwhile would otherwise keep the lock.
  flock(descriptor_, LOCK_UN);
  close(descriptor_);
}

fs::path TakeOver(const fs::path& folder, const Listing& listing) {
  // Shards share the folder, and take turns here.
  const FolderLock turn(folder / "index", FolderLock::Kind::kExclusive, {}, {});
  fs::path kept = Blaming(folder, [&] { return KeepEarlier(folder, listing); });
  WriteListing(folder, listing);
  return kept;
}

}  // namespace copymove
