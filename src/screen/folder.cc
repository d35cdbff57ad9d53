#include "src/screen/folder.h"

#include "src/base/files.h"
#include "src/base/folder_lock.h"
#include "src/screen/screening.h"
#include "src/store/describing.h"

namespace copymove {
namespace {

void Keep(const fs::path& from, const fs::path& to) {
  if (std::error_code absent; fs::exists(from, absent) && !fs::exists(to, absent))
    LinkOrCopy(from, to);
}

int CountEarlier(const fs::path& folder) {
  int count = 0;
  while (fs::exists(folder / "earlier" / std::to_string(count + 1))) ++count;
  return count;
}

// Empty if the folder's screening is this one, or was never whole.
fs::path KeepEarlier(const fs::path& folder, const Listing& next) {
  std::vector<Listing> listings;
  try {
    listings = ReadListings(folder);
    if (listings.empty() || listings[0].plan == next.plan || !Gaps(listings, listings[0]).empty())
      return {};
  } catch (const FileError&) {
    // Its listing is damaged, but its report is still worth keeping.
  }
  const fs::path partial = folder / "earlier" / ".partial";
  fs::remove_all(partial);
  for (const ListedFile& file : FilesOf(listings)) {
    if (!file.sha256.empty())
      Keep(DescriptionPath(folder, file.sha256), DescriptionPath(partial, file.sha256));
  }
  for (const auto& [path, shard] : FindShardFiles(folder, kScreeningShard))
    Keep(path, partial / path.filename());
  for (const char* name : kScreeningFiles) Keep(folder / name, partial / name);
  fs::path kept = folder / "earlier" / std::to_string(CountEarlier(folder) + 1);
  fs::rename(partial, kept);
  for (const char* name : kScreeningFiles) fs::remove(folder / name);
  return kept;
}

}  // namespace

bool HoldsScreening(const fs::path& folder) {
  std::error_code absent;
  return fs::exists(folder / "index", absent) && fs::exists(folder / "checked", absent);
}

fs::path LatestReport(const fs::path& folder) {
  for (const fs::path& place :
       {folder, folder / "earlier" / std::to_string(CountEarlier(folder))}) {
    if (std::error_code absent; fs::file_size(place / "index.html", absent) > 0 && !absent)
      return place / "index.html";
  }
  return {};
}

fs::path TakeOver(const Listing& listing) {
  const fs::path& folder = listing.intake.output;
  // Shards share the folder, and take turns here.
  const FolderLock turn(folder / "index", FolderLock::Kind::kExclusive, {}, {});
  fs::path kept = WithFileContext(folder, [&] { return KeepEarlier(folder, listing); });
  WriteListing(listing);
  return kept;
}

}  // namespace copymove
