#include "src/screen/collection.h"

#include <algorithm>
#include <set>

#include "src/base/files.h"
#include "src/screen/describing.h"

namespace copymove {
namespace {

void AddMembers(const ListedFile& file, FileDescription& description, const fs::path& archive,
                std::vector<Member>& members) {
  for (PictureDescription& picture : description.pictures) {
    members.push_back({{archive.empty() ? file.path : file.absolute.lexically_normal(), file.sha256,
                        picture.origin, picture.size, picture.format, archive,
                        picture.content.panels, picture.digest},
                       file.absolute,
                       std::make_shared<const Description>(std::move(picture.content))});
  }
}

std::string Identity(const ListedFile& file) { return FileIdentity(file.absolute) + file.sha256; }

// `seen` holds the files that are in the collection already.
std::unique_ptr<Holding> OpenScreening(const fs::path& archive, const fs::path& folder,
                                       std::set<std::string>& seen, Collection& collection) {
  std::vector<Member> members;
  const std::vector<Listing> listings = ReadScreening(folder);
  const auto warn = [&](const fs::path& file, const std::string& words) {
    collection.warnings.push_back(file.lexically_normal().string() + words);
  };
  const std::string of_archive = ", of the archive " + archive.string();
  for (const Skipped& file : listings[0].skipped) {
    if (!IsHousekeeping(file))
      warn(listings[0].base / file.path, of_archive + ", was passed over: " + file.reason);
  }
  for (const ListedFile& file : FilesOf(listings)) {
    if (!seen.insert(Identity(file)).second) continue;
    if (!file.error.empty())
      warn(file.absolute, of_archive + ", was not read whole: " + file.error);
    if (file.sha256.empty()) continue;
    FileDescription description = ReadDescription(folder, file.sha256);
    if (const std::string change = ChangeIn(file); !change.empty()) {
      warn(file.absolute, " " + change + " since " + archive.string() +
                              " described it, so no match with it can be checked");
    } else if (!description.is_current) {
      try {
        description = DescribeAgain(collection.job, file);
      } catch (const DiskFull&) {
        throw;
      } catch (const FileError& error) {
        description = {.rest = {{"it could not be read again: " + error.Cause()}}};
      }
    }
    for (const std::string& warning : description.rest.warnings)
      warn(file.absolute, std::string(of_archive).append(": ").append(warning));
    AddMembers(file, description, archive, members);
  }
  return std::make_unique<Members>(collection.job, std::move(members));
}

}  // namespace

std::vector<ListedFile> FilesOf(const std::vector<Listing>& listings) {
  std::vector<ListedFile> files;
  for (const Listing& listing : listings)
    files.insert(files.end(), listing.files.begin(), listing.files.end());
  std::ranges::sort(files, {}, &ListedFile::order);
  return files;
}

std::string ChangeIn(const ListedFile& file) {
  const std::string stamp = FileStamp(file.absolute);
  if (stamp.empty()) return "has moved or is gone";
  try {
    return stamp == file.stamp || Sha256(ReadFile(file.absolute)) == file.sha256 ? ""
                                                                                 : "has changed";
  } catch (const FileError&) {
    return "has changed or cannot be read";
  }
}

std::vector<PictureInfo> Collection::EarlierUsesOf(const std::string& digest) const {
  std::vector<PictureInfo> uses;
  for (const auto& archive : archives)
    std::ranges::move(archive->UsesOf(digest), std::back_inserter(uses));
  return uses;
}

cv::Mat Collection::PixelsOf(const PictureInfo& image) const {
  if (own->FirstOf(image.digest) < own->size()) return own->PixelsOf(image.digest);
  return archives.at(std::ranges::find(job.against, image.archive) - job.against.begin())
      ->PixelsOf(image.digest);
}

std::vector<ShardGap> Gaps(const std::vector<Listing>& listings, const Listing& current) {
  std::vector<ShardRun> runs;
  for (const Listing& one : listings) {
    if (one.shard.count == current.shard.count)
      runs.push_back({one.shard, one.submission, one.plan});
  }
  return FindGaps(runs, {current.shard, current.submission, current.plan});
}

std::optional<std::vector<Listing>> FinishedListings(const fs::path& folder, const fs::path& name,
                                                     const Listener& listener) {
  std::vector<Listing> listings = ReadListings(folder);
  if (listings.empty()) throw FileError(name, "no shard has finished there");
  for (Listing& listing : listings) listing.job.output = folder;
  const Listing& latest = *std::ranges::max_element(listings, {}, &Listing::started);
  Listing current = ListInputs(latest.job, latest.base);
  current.shard = latest.shard;
  const std::vector<ShardGap> gaps = Gaps(listings, current);
  for (const ShardGap& gap : gaps) listener.fail(name.string() + ": " + gap.Text());
  if (!gaps.empty()) return std::nullopt;
  std::erase_if(listings,
                [&](const Listing& listing) { return listing.shard.count != current.shard.count; });
  return listings;
}

std::vector<Listing> ReadScreening(const fs::path& folder) {
  std::vector<Listing> listings = ReadListings(folder);
  if (listings.empty())
    throw FileError(folder,
                    "holds no index; give an archive, or the -o folder of an earlier screening");
  const std::vector<ShardGap> gaps =
      Gaps(listings, *std::ranges::max_element(listings, {}, &Listing::started));
  if (!gaps.empty()) throw FileError(folder, "its index is not whole: " + gaps[0].Text());
  return listings;
}

Collection Gather(const ScreenJob& job, const std::vector<Listing>& listings,
                  const std::shared_ptr<PixelCache>& cache) {
  const std::vector<ListedFile> own = FilesOf(listings);
  Collection collection{
      .job = job, .warnings = listings.at(0).warnings, .skipped = listings[0].skipped};
  std::set<std::string> seen;
  for (const ListedFile& file : own) seen.insert(Identity(file));
  std::set<std::string> folders;
  for (const fs::path& name : job.against) {
    const fs::path folder = listings[0].base / name;
    std::unique_ptr<Holding> archive = folders.insert(FileIdentity(folder)).second
                                           ? OpenArchive(folder, name, collection.warnings)
                                           : std::make_unique<Members>(job, std::vector<Member>());
    collection.archives.push_back(archive ? std::move(archive)
                                          : OpenScreening(name, folder, seen, collection));
  }
  std::vector<Member> members;
  for (const ListedFile& file : own) {
    collection.files.push_back({file.path, file.sha256});
    if (!file.error.empty()) collection.errors.push_back({file.path, file.error});
    if (file.sha256.empty()) continue;
    FileDescription description = ReadDescription(job.output, file.sha256);
    for (const std::string& warning : description.rest.warnings)
      collection.warnings.push_back(file.path.string() + ": " + warning);
    AddMembers(file, description, {}, members);
  }
  collection.own = std::make_unique<Members>(job, std::move(members), cache);
  return collection;
}

}  // namespace copymove
