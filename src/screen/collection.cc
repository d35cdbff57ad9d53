#include "src/screen/collection.h"

#include <tbb/parallel_for.h>

#include <algorithm>

#include "src/base/files.h"
#include "src/base/text.h"
#include "src/report/pictures.h"
#include "src/report/wording.h"
#include "src/screen/names.h"
#include "src/screen/originals.h"

namespace copymove {
namespace {

std::string Identity(const ListedFile& file) { return FileIdentity(file.absolute) + file.sha256; }

// By the present versions, in the job's own folder.
FileDescription DescribeAgain(const ScreenJob& job, const ListedFile& file) {
  Listing listing{.intake = {.output = job.output, .request = job.request},
                  .files = {{.path = file.path, .absolute = file.absolute}}};
  DescribeShare(listing, {}, {});
  const ListedFile& read = listing.files[0];
  if (read.sha256.empty()) return {.ledger = {{"it could not be read again: " + read.error}}};
  return ReadDescription(job.output, read);
}

// `seen` holds the files that are in the collection already.
std::unique_ptr<PictureStore> OpenScreening(const ScreenJob& job, const fs::path& archive,
                                            const fs::path& folder, std::set<std::string>& seen) {
  std::vector<PictureDescription> pictures;
  std::vector<std::string> warnings;
  const std::vector<Listing> listings = ReadScreening(folder);
  const auto warn = [&](const fs::path& file, const std::string& words) {
    warnings.push_back(file.lexically_normal().string() + words);
  };
  const std::string of_archive = ", of the archive " + archive.string();
  for (const Skipped& file : listings[0].skipped) {
    if (!IsHousekeeping(file))
      warn(listings[0].base / file.path, of_archive + ", was skipped: " + file.reason);
  }
  for (ListedFile& file : FilesOf(listings)) {
    if (!seen.insert(Identity(file)).second) continue;
    file.path = file.absolute.lexically_normal();
    if (!file.error.empty()) warn(file.path, of_archive + ", was not read whole: " + file.error);
    if (file.sha256.empty()) continue;
    FileDescription description = ReadDescription(folder, file);
    if (const std::string change = ChangeIn(file); !change.empty()) {
      warn(file.path, " " + change + " since " + archive.string() +
                          " described it, so no match with it can be checked");
    } else if (!description.is_current) {
      description = DescribeAgain(job, file);
    }
    for (const std::string& warning : description.ledger.warnings)
      warn(file.path, std::string(of_archive).append(": ").append(warning));
    for (const auto& [part, reason] : description.ledger.skipped)
      warn(file.path / fs::path(part).relative_path(),
           std::string(of_archive).append(", was skipped: ").append(reason));
    for (PictureDescription& picture : description.pictures)
      pictures.emplace_back(std::move(picture)).info.archive = archive;
  }
  auto store = std::make_unique<InMemoryStore>(job, std::move(pictures));
  store->warnings = std::move(warnings);
  return store;
}

void NoteUnindexed(const PictureStore& archive, Screening& screening) {
  constexpr std::size_t kMostNamed = 20;
  std::size_t count = 0;
  for (const std::string& digest : archive.unindexed) {
    screening.uncompared.insert(digest);
    if (++count > kMostNamed) continue;
    for (const PictureInfo& use : archive.UsesOf(digest))
      screening.warnings.push_back(Citation(use) +
                                   " could not be compared, since the archive has lost it; "
                                   "copymove archive add restores it from its file");
  }
  if (count > kMostNamed)
    screening.warnings.push_back("the archive has lost " +
                                 Counted(count - kMostNamed, "more picture") +
                                 "; copymove archive check names all");
}

}  // namespace

cv::Mat Collection::PixelsOf(const PictureInfo& image) const {
  if (own->FirstOf(image.digest) < own->size()) return cache->PixelsOf(*own, image);
  return cache->PixelsOf(*by_name.at(image.archive), image);
}

cv::Mat3b Collection::PhotoOf(const PictureInfo& image) const {
  const cv::Mat pixels = PixelsOf(image);
  return Viewable(pixels, FindLevels(pixels));
}

void ForEachImage(const std::vector<std::size_t>& images,
                  const std::function<void(std::size_t)>& work, const std::string& failed,
                  Screening& screening) {
  std::vector<std::string> failures(images.size());
  tbb::parallel_for(std::size_t{0}, images.size(), [&](std::size_t i) {
    if (screening.job.request.detector.stop.stop_requested()) throw Cancelled();
    try {
      work(images[i]);
    } catch (const FileError& error) {
      failures[i] = error.what();
    }
  });
  for (std::size_t i = 0; i < images.size(); ++i) {
    if (failures[i].empty()) continue;
    const PictureInfo& info = screening.images[images[i]];
    screening.warnings.push_back(Caption(info) + " " + failed + ": " + failures[i]);
    screening.uncompared.insert(info.digest);
  }
}

Collection Gather(const ScreenJob& job, const std::vector<Listing>& listings, PictureCache& cache,
                  const Listener& listener) {
  const std::vector<ListedFile> own = FilesOf(listings);
  const Listing& first = listings.at(0);
  Collection collection{{.job = job, .warnings = first.warnings, .skipped = first.skipped}, &cache};
  Screening& screening = collection.screening;
  std::set<std::string> seen;
  for (const ListedFile& file : own) seen.insert(Identity(file));
  std::set<std::string> folders;
  for (const fs::path& name : job.against) {
    const fs::path folder = first.base / name;
    std::unique_ptr<PictureStore> archive =
        folders.insert(FileIdentity(folder)).second
            ? OpenArchive(folder, name, job.request.detector.stop, listener)
            : std::make_unique<InMemoryStore>(job, std::vector<PictureDescription>());
    if (!archive) archive = OpenScreening(job, name, folder, seen);
    std::ranges::copy(archive->warnings, std::back_inserter(screening.warnings));
    NoteUnindexed(*archive, screening);
    collection.by_name.emplace(name, collection.archives.emplace_back(std::move(archive)));
  }
  std::vector<PictureDescription> pictures;
  for (const ListedFile& file : own) {
    screening.files.push_back({file.path, file.sha256, file.is_original});
    if (!file.error.empty()) screening.errors.push_back({file.path, file.error});
    if (file.sha256.empty()) continue;
    FileDescription description = ReadDescription(job.output, file);
    for (const std::string& warning : description.ledger.warnings)
      screening.warnings.push_back(file.path.string() + ": " + warning);
    for (const auto& [part, reason] : description.ledger.skipped)
      screening.skipped.push_back({file.path.string() + "/" + part, reason});
    for (LedgerEntry& entry : description.ledger.set_aside)
      screening.set_aside.push_back({file.path, std::move(entry)});
    for (PictureDescription& picture : description.pictures) {
      picture.info.is_original = file.is_original || NamesOriginals(picture.info.origin.caption);
      pictures.push_back(std::move(picture));
    }
  }
  for (const WantedPanel& panel : job.wanted) {
    for (const PictureDescription& picture : pictures) {
      if (picture.info.sha256 == panel.sha256 && picture.info.origin.number == panel.number)
        screening.warnings.push_back(Caption(picture.info, panel.box) +
                                     ": a reader had the box of " + Place({panel.box}) +
                                     " searched, which the command below does not repeat");
    }
  }
  collection.own = std::make_unique<InMemoryStore>(job, std::move(pictures));
  return collection;
}

}  // namespace copymove
