// Files are described in a folder of their own, by one run or by shards, and then imported.
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include "src/archive/archive.h"
#include "src/archive/change.h"
#include "src/archive/incoming.h"
#include "src/base/files.h"
#include "src/base/text.h"
#include "src/store/describing.h"
#include "src/store/picture_store.h"
#include "src/store/pixels.h"

namespace copymove {
namespace {

// So many files are read back side by side.
constexpr std::size_t kFilesAtOnce = 32;

// Of each file. Files that have one name are told apart by their paths. A paper's folder is
// named by its DOI.
std::vector<std::string> CasesOf(const std::vector<ListedFile>& files, const Intake& job) {
  const std::string& given = job.case_name;
  std::map<fs::path, int> counts;
  for (const ListedFile& file : files) ++counts[file.path.filename()];
  std::vector<std::string> cases;
  cases.reserve(files.size());
  for (const ListedFile& file : files) {
    if (const fs::path within = job.each ? file.path.lexically_relative(job.inputs[0]) : "";
        !within.empty() && within != ".") {
      cases.push_back(*within.begin());
      continue;
    }
    const fs::path own =
        counts[file.path.filename()] > 1 ? file.path.lexically_normal() : file.path.filename();
    const std::string name = given.empty() ? DoiOf(file.absolute) : given;
    cases.push_back(name.empty() ? own.string() : name);
  }
  return cases;
}

// What the archive has of a picture. One that it has lost is taken in again.
struct ArchiveState {
  ArchiveState(fs::path archive, const std::stop_token& stop, const Listener& listener)
      : folder(std::move(archive)),
        catalogue(folder, stop, listener),
        unindexed(OpenArchive(folder, folder, stop, listener)->unindexed) {}

  [[nodiscard]] bool HasPixels(const std::string& digest) const {
    const std::optional<StoredPicture> picture = catalogue.PictureOf(digest);
    try {
      return picture && !ReadPacked(PixelsPath(folder, digest), picture->checksum).empty();
    } catch (const FileError&) {
      return false;
    }
  }
  [[nodiscard]] bool IsWhole(const std::string& digest) const {
    return !unindexed.contains(digest) && HasPixels(digest);
  }

  fs::path folder;
  Catalogue catalogue;
  std::set<std::string> unindexed;
};

// Into the listing's output folder. `cases` has that of each file.
void DescribeForArchive(Listing& listing, const std::vector<std::string>& cases,
                        const ArchiveState& archive, const Listener& listener) {
  const fs::path& incoming = listing.intake.output;
  Claim(incoming, {cases.begin(), cases.end()});
  const auto skips = [&](const ListedFile& listed) {
    const ArchivedFile file{cases[listed.order], listed.path, listed.sha256};
    return archive.catalogue.ErrorOf(file) &&
           std::ranges::all_of(archive.catalogue.PicturesOf(file),
                               std::bind_front(&ArchiveState::IsWhole, &archive));
  };
  const auto has = [&](const PictureInfo& info) {
    return fs::exists(PixelsPath(incoming, info.digest));
  };
  const auto take = [&](const PictureInfo& info, const Picture& picture, const auto&...) {
    PrepareFolder(PixelsPath(incoming, info.digest).parent_path());
    WriteFile(PixelsPath(incoming, info.digest), PackPixels(picture));
  };
  DescribeShare(listing, {skips, has, take}, listener);
}

// Takes described files into the archive.
class Importer {
 public:
  Importer(Change& change, const ArchiveState& archive, const std::vector<Listing>& listings,
           const Listener& listener)
      : change_(change), archive_(archive), listings_(listings), listener_(listener) {}

  Added Run(int threads) {
    for (const std::string& warning : listings_[0].warnings) listener_.warn(warning);
    for (const Skipped& file : listings_[0].skipped) {
      if (!IsHousekeeping(file))
        listener_.warn(file.path.string() + " was skipped: " + file.reason);
    }
    Choose(FilesOf(listings_));
    if (!files_.empty()) tbb::task_arena(threads).execute([&] { Import(); });
    DiscardIncoming(intake_.output);
    return added_;
  }

 private:
  struct NewFile {
    ArchivedFile file;
    bool is_known;  // Then it can only restore pictures.
    std::vector<PictureInfo> uses;
  };

  void Choose(const std::vector<ListedFile>& listed) {
    const std::vector<std::string> cases = CasesOf(listed, intake_);
    std::set<std::tuple<std::string, std::string, fs::path>> seen;
    for (std::size_t i = 0; i < listed.size(); ++i) {
      const ArchivedFile file{cases[i], listed[i].path, listed[i].sha256, listed[i].error};
      if (!file.error.empty()) listener_.fail(file.path.string() + ": " + file.error);
      if (file.sha256.empty()) continue;
      const std::optional<std::string> error = archive_.catalogue.ErrorOf(file);
      if (error && !error->empty())
        listener_.warn(file.path.string() + " is in the archive in part (" + *error +
                       "); to read it again, remove its case first");
      const bool is_known =
          error || !seen.emplace(file.case_name, file.sha256, file.path.filename()).second;
      ++(is_known ? added_.known : added_.files);
      const bool is_named =
          !intake_.case_name.empty() || (intake_.each && file.case_name != file.path.filename());
      if (!is_known && !is_named && archive_.catalogue.HasCase(file.case_name))
        listener_.warn(file.path.string() + " joins another file in the case " + file.case_name +
                       "; --case keeps them apart");
      if (!is_known || fs::exists(DescriptionPath(intake_.output, file.sha256)))
        files_.push_back({file, is_known});
    }
  }

  void Import() {
    change_.Begin();
    for (std::size_t first = 0; first < files_.size(); first += kFilesAtOnce)
      Take(std::span(files_).subspan(first, std::min(kFilesAtOnce, files_.size() - first)));
    change_.Commit([&] {
      for (const auto& [digest, picture] : pictures_) {
        if (picture) change_.catalogue().PutPicture(*picture);
      }
      for (const NewFile& file : files_) {
        if (!file.is_known) change_.catalogue().AddFile(file.file, file.uses);
      }
    });
    change_.Finish();
    if (restored_ > 0)
      listener_.warn("restored " + Counted(restored_, "picture") + " that the archive had lost");
  }

  void Tell(const fs::path& path, const Ledger& ledger) const {
    for (const std::string& warning : ledger.warnings)
      listener_.warn(path.string() + ": " + warning);
    for (const auto& [part, reason] : ledger.skipped)
      listener_.warn(
          path.string().append(": ").append(part).append(" was skipped: ").append(reason));
  }

  void Take(std::span<NewFile> files) {
    if (intake_.request.detector.stop.stop_requested()) throw Cancelled();
    std::vector<PictureDescription> wanted;
    for (NewFile& file : files) {
      FileDescription description = ReadDescription(intake_.output, {.sha256 = file.file.sha256});
      Tell(file.file.path, description.ledger);
      if (!file.is_known) added_.pictures += description.pictures.size();
      for (PictureDescription& picture : description.pictures) {
        const std::string digest = file.uses.emplace_back(picture.info).digest;
        if (pictures_.contains(digest) || archive_.IsWhole(digest)) continue;
        const bool is_named = archive_.catalogue.PictureOf(digest).has_value();
        if (file.is_known && !is_named) {
          listener_.warn(file.file.path.string() + " now gives a picture that the archive never " +
                         "had, and so cannot restore; to take it in, remove its case first");
          continue;
        }
        pictures_.try_emplace(digest);
        restored_ += is_named ? 1 : 0;
        wanted.push_back(std::move(picture));
      }
    }
    std::vector<std::optional<Indexed>> indexed(wanted.size());
    tbb::parallel_for(std::size_t{0}, wanted.size(), [&](std::size_t i) {
      const PictureInfo& info = wanted[i].info;
      if (!archive_.catalogue.PictureOf(info.digest) || archive_.unindexed.contains(info.digest))
        indexed[i] = IndexPicture(info.digest, info.size, *wanted[i].content);
      if (archive_.HasPixels(info.digest)) return;
      const fs::path pixels = PixelsPath(intake_.output, info.digest);
      pictures_.at(info.digest) = {info.digest, Sha256(ReadFile(pixels)), wanted[i].pieces};
      LinkOrCopy(pixels, PixelsPath(archive_.folder, info.digest));
    });
    for (std::optional<Indexed>& picture : indexed) {
      if (picture) change_.Index(std::move(*picture));
    }
  }

  Change& change_;
  const ArchiveState& archive_;
  const std::vector<Listing>& listings_;
  const Listener& listener_;
  const Intake& intake_ = listings_[0].intake;
  std::vector<NewFile> files_;
  // Those that were taken in, with the row of each whose pixels were.
  std::map<std::string, std::optional<StoredPicture>> pictures_;
  Added added_;
  std::size_t restored_ = 0;
};

Listing ListForArchive(Intake job, const fs::path& incoming, const Listener& listener) {
  job.inputs = FilesToAdd(job.inputs, listener);
  job.output = incoming;
  return ListInputs(job, std::nullopt);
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

Added AddToArchive(const Intake& job, const Listener& listener) {
  const fs::path& folder = job.output;
  const std::stop_token& stop = job.request.detector.stop;
  if (job.each) CheckInbox(job);
  PrepareArchive(folder, stop, listener);
  Change change(folder, stop, listener);
  return WithFileContext(folder, [&] {
    change.Recover();
    const ArchiveState archive(folder, stop, listener);
    std::vector<Listing> listings = {ListForArchive(job, folder / "incoming", listener)};
    const std::vector<std::string> cases = CasesOf(listings[0].files, job);
    listings[0].intake.output = FolderForAdd(folder, {cases.begin(), cases.end()});
    try {
      DescribeForArchive(listings[0], cases, archive, listener);
      return Importer(change, archive, listings, listener).Run(job.request.threads);
    } catch (const Cancelled&) {
      // After a failure the work stays, for the same add to go on with.
      DiscardIncoming(listings[0].intake.output);
      throw;
    }
  });
}

void AddShardToArchive(const Intake& job, const Shard& shard, const Listener& listener) {
  const std::stop_token& stop = job.request.detector.stop;
  if (job.each) CheckInbox(job);
  PrepareArchive(job.output, stop, listener);
  const fs::path incoming = ShardsFolder(job.output);
  PrepareFolder(incoming);
  const FolderLock lock(incoming, FolderLock::Kind::kShared, stop, listener);
  Listing listing = ListForArchive(job, incoming, listener);
  listing.shard = shard;
  DescribeForArchive(listing, CasesOf(listing.files, job), ArchiveState(job.output, stop, listener),
                     listener);
  WriteListing(listing);
}

std::optional<Added> MergeArchive(const fs::path& folder, int threads, const Listener& listener) {
  // In the order in which a remove takes them.
  Change change(folder, {}, listener);
  const FolderLock lock(ShardsFolder(folder), FolderLock::Kind::kExclusive, {}, listener);
  const auto listings = FinishedListings(ShardsFolder(folder), folder, listener);
  if (!listings) return std::nullopt;
  return WithFileContext(folder, [&] {
    const ArchiveState archive(folder, {}, listener);
    return Importer(change, archive, *listings, listener).Run(threads);
  });
}

}  // namespace copymove
