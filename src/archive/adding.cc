// Files are described as a screening describes them, in a folder of their own, and then moved in.
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include "src/archive/archive.h"
#include "src/archive/change.h"
#include "src/base/files.h"
#include "src/screen/collection.h"
#include "src/screen/describing.h"
#include "src/store/pixels.h"

namespace copymove {
namespace {

// So many files are read back side by side.
constexpr std::size_t kFilesAtOnce = 32;

// Of each file. Files that have one name are told apart by their paths.
std::vector<std::string> CasesOf(const std::vector<ListedFile>& files, const std::string& given) {
  std::map<fs::path, int> counts;
  for (const ListedFile& file : files) ++counts[file.path.filename()];
  std::vector<std::string> cases;
  cases.reserve(files.size());
  for (const ListedFile& file : files) {
    const fs::path own =
        counts[file.path.filename()] > 1 ? file.path.lexically_normal() : file.path.filename();
    cases.push_back(given.empty() ? own.string() : given);
  }
  return cases;
}

Listing Describe(ScreenJob job, const fs::path& incoming, const Shard& shard,
                 const Catalogue& catalogue, const Listener& listener) {
  job.inputs = FilesToAdd(job.inputs, listener);
  job.output = incoming;
  job.across_only = true;
  Listing listing = ListInputs(job, fs::current_path());
  listing.shard = shard;
  const std::vector<std::string> cases = CasesOf(listing.files, job.case_name);
  const Keeper keeper{
      [&](const ListedFile& file) {
        return catalogue.Find({cases[file.order], file.path, file.sha256}).has_value();
      },
      [&](const Picture& picture, const std::string& digest) {
        PrepareFolder(PixelsPath(incoming, digest).parent_path());
        WriteFile(PixelsPath(incoming, digest), PackPixels(picture));
      }};
  DescribeShare(job, listing, listener, &keeper);
  return listing;
}

// Takes described files into the archive.
class Mover {
 public:
  Mover(Change& change, fs::path folder, const ScreenJob& job, const Listener& listener)
      : change_(change), folder_(std::move(folder)), job_(job), listener_(listener) {}

  Added Run(const std::vector<Listing>& listings) {
    for (const std::string& warning : listings[0].warnings) listener_.warn(warning);
    for (const Skipped& file : listings[0].skipped) {
      if (!IsHousekeeping(file))
        listener_.warn(file.path.string() + " was passed over: " + file.reason);
    }
    Choose(FilesOf(listings));
    if (files_.empty()) return added_;
    change_.Begin();
    for (std::size_t first = 0; first < files_.size(); first += kFilesAtOnce)
      Take(std::span(files_).subspan(first, std::min(kFilesAtOnce, files_.size() - first)));
    change_.Commit([&] {
      for (const auto& [digest, picture] : pictures_) change_.catalogue().AddPicture(picture);
      for (const NewFile& file : files_) change_.catalogue().AddFile(file.file, file.uses);
    });
    change_.Finish();
    return added_;
  }

 private:
  struct NewFile {
    ArchivedFile file;
    std::vector<PictureInfo> uses;
  };

  void Choose(const std::vector<ListedFile>& listed) {
    const std::vector<std::string> cases = CasesOf(listed, job_.case_name);
    std::set<std::tuple<std::string, std::string, fs::path>> seen;
    for (std::size_t i = 0; i < listed.size(); ++i) {
      const ArchivedFile file{cases[i], listed[i].path, listed[i].sha256, listed[i].error};
      if (!file.error.empty()) listener_.fail(file.path.string() + ": " + file.error);
      if (file.sha256.empty()) continue;
      const std::optional<ArchivedFile> known = change_.catalogue().Find(file);
      if (known && !known->error.empty())
        listener_.warn(file.path.string() + " is in the archive in part (" + known->error +
                       "); to read it again, remove its case first");
      if (known || !seen.emplace(file.case_name, file.sha256, file.path.filename()).second) {
        ++added_.known;
        continue;
      }
      if (job_.case_name.empty() && change_.catalogue().HasCase(file.case_name))
        listener_.warn(file.path.string() + " joins another file in the case " + file.case_name +
                       "; --case keeps them apart");
      files_.push_back({file});
    }
    added_.files = files_.size();
  }

  void Take(std::span<NewFile> files) {
    if (job_.request.detector.stop.stop_requested()) throw Cancelled();
    std::vector<PictureDescription> fresh;
    for (NewFile& file : files) {
      FileDescription description = ReadDescription(job_.output, file.file.sha256);
      for (const std::string& warning : description.rest.warnings)
        listener_.warn(file.file.path.string() + ": " + warning);
      added_.pictures += description.pictures.size();
      for (PictureDescription& picture : description.pictures) {
        file.uses.push_back({.origin = picture.origin,
                             .size = picture.size,
                             .format = picture.format,
                             .panels = picture.content.panels,
                             .digest = picture.digest});
        if (!change_.catalogue().PictureOf(picture.digest) &&
            pictures_.try_emplace(picture.digest).second)
          fresh.push_back(std::move(picture));
      }
    }
    std::vector<Indexed> indexed(fresh.size());
    tbb::parallel_for(std::size_t{0}, fresh.size(), [&](std::size_t i) {
      const std::string& digest = fresh[i].digest;
      pictures_.at(digest) = {digest, Sha256(ReadFile(PixelsPath(job_.output, digest))),
                              fresh[i].pieces};
      LinkOrCopy(PixelsPath(job_.output, digest), PixelsPath(folder_, digest));
      indexed[i] = IndexPicture(digest, fresh[i].size, std::move(fresh[i].content));
    });
    for (Indexed& picture : indexed) change_.Index(std::move(picture));
  }

  Change& change_;
  fs::path folder_;
  const ScreenJob& job_;  // Its output is where the files were described.
  const Listener& listener_;
  std::vector<NewFile> files_;
  std::map<std::string, StoredPicture> pictures_;
  Added added_;
};

Added MoveIn(Change& change, const fs::path& folder, const std::vector<Listing>& listings,
             int threads, const Listener& listener) {
  const ScreenJob& job = listings[0].job;
  const Added added = tbb::task_arena(threads).execute(
      [&] { return Mover(change, folder, job, listener).Run(listings); });
  fs::remove_all(job.output);
  return added;
}

}  // namespace

std::vector<fs::path> FilesToAdd(const std::vector<fs::path>& inputs, const Listener& listener) {
  std::vector<fs::path> files;
  for (const fs::path& input : inputs) {
    if (FindShardFiles(input, kScreeningShard).empty()) {
      files.push_back(input);
      continue;
    }
    for (const ListedFile& file : FilesOf(ReadScreening(input))) {
      const fs::path path = file.absolute.lexically_normal();
      if (const std::string change = file.sha256.empty() ? "" : ChangeIn(file); !change.empty())
        listener.fail(path.string() + ": " + change + " since " + input.string() +
                      " described it, and a screening keeps no pixels");
      else
        files.push_back(path);
    }
  }
  return files;
}

Json AddedRecord(const Added& added) {
  return {{"files", added.files}, {"pictures", added.pictures}, {"known", added.known}};
}

Added AddToArchive(const ScreenJob& job, const Listener& listener) {
  const fs::path& folder = job.output;
  PrepareArchive(folder, job.request.detector.stop, listener);
  Change change(folder, job.request.detector.stop, listener);
  const fs::path incoming = IncomingFolder(folder);
  PrepareFolder(incoming);
  try {
    return WithFileContext(folder, [&] {
      change.Recover();
      return MoveIn(change, folder, {Describe(job, incoming, {}, change.catalogue(), listener)},
                    job.request.threads, listener);
    });
  } catch (const std::exception&) {
    std::error_code ignored;
    fs::remove_all(incoming, ignored);
    throw;
  }
}

void AddShardToArchive(const ScreenJob& job, const Shard& shard, const Listener& listener) {
  PrepareArchive(job.output, job.request.detector.stop, listener);
  const fs::path incoming = ShardsFolder(job.output);
  PrepareFolder(incoming);
  const FolderLock lock(incoming, FolderLock::Kind::kShared, job.request.detector.stop, listener);
  const Listing listing = Describe(job, incoming, shard, Catalogue(job.output), listener);
  WriteListing(incoming, listing);
  for (const ListedFile& file : listing.files) {
    if (!file.error.empty()) listener.fail(file.path.string() + ": " + file.error);
  }
}

std::optional<Added> MergeArchive(const fs::path& folder, int threads, const Listener& listener) {
  const FolderLock lock(ShardsFolder(folder), FolderLock::Kind::kExclusive, {}, listener);
  Change change(folder, {}, listener);
  const auto listings = FinishedListings(ShardsFolder(folder), folder, listener);
  if (!listings) return std::nullopt;
  return WithFileContext(folder,
                         [&] { return MoveIn(change, folder, *listings, threads, listener); });
}

}  // namespace copymove
