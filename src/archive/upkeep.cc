// Listing, removing, checking and rebuilding.
#include <algorithm>

#include "detector/layout/layout.h"
#include "src/archive/archive.h"
#include "src/archive/change.h"
#include "src/archive/incoming.h"
#include "src/base/files.h"
#include "src/base/workers.h"
#include "src/store/pixels.h"

namespace copymove {
namespace {

std::string Damage(const Catalogue& catalogue, const StoredPicture& picture,
                   const FileError& error) {
  std::string text = error.what();
  for (const PictureInfo& use : catalogue.UsesOf(picture.digest))
    text += "; it is picture " + std::to_string(use.origin.number + 1) + " of " +
            use.path.string() + ", case " + use.case_name;
  return text;
}

// Returns the digests of the pictures that are indexed, or nothing if that cannot be told.
std::optional<std::set<std::string>> CheckIndex(Change& change, const Listener& listener) {
  std::set<std::string> digests;
  bool is_whole = true;
  for (const SegmentInfo& info : change.catalogue().Segments()) {
    try {
      for (const std::string& digest : Segment(change.Sound(info)).Digests())
        digests.insert(digest);
    } catch (const FileError& error) {
      listener.fail(error.what());
      is_whole = false;
    }
  }
  return is_whole ? std::optional(digests) : std::nullopt;
}

// Adds that were cut off or never merged hold pictures too. Returns whether any was for the case.
bool EraseIncoming(const fs::path& archive, const std::string& name, bool is_archived,
                   const std::set<std::string>& digests, const std::stop_token& stop,
                   const Listener& listener) {
  bool found = false;
  for (const fs::path& folder : IncomingFolders(archive)) {
    const Claimed claimed = ClaimOn(folder, {name});
    const auto holds = [&](const std::string& digest) {
      return fs::exists(PixelsPath(folder, digest));
    };
    found = found || claimed == Claimed::kYes;
    if (claimed == Claimed::kUnknown && !is_archived) {
      listener.warn(folder.string() + " holds an unfinished add that does not name its case; " +
                    "delete that folder if it is not to be finished");
    } else if (claimed != Claimed::kNo || std::ranges::any_of(digests, holds)) {
      const FolderLock lock(folder, FolderLock::Kind::kExclusive, stop, listener);
      DiscardIncoming(folder);
      listener.warn("an unfinished add that could hold this case's pictures is erased too");
    }
  }
  return found;
}

}  // namespace

Json CasesRecord(const std::vector<CaseInfo>& cases) {
  Json list = Json::array();
  for (const CaseInfo& one : cases)
    list.push_back({{"name", one.name},
                    {"files", one.files},
                    {"pictures", one.pictures},
                    {"added", one.added}});
  return {{"cases", list}};
}

void RemoveCase(const fs::path& folder, const std::string& name, const std::stop_token& stop,
                const Listener& listener) {
  Change change(folder, stop, listener);
  WithFileContext(folder, [&] {
    change.Recover();
    Catalogue& catalogue = change.catalogue();
    const bool is_archived = catalogue.HasCase(name);
    const std::set<std::string> erased = catalogue.PicturesOnlyOf(name);
    if (!EraseIncoming(folder, name, is_archived, erased, stop, listener) && !is_archived)
      throw FileError(folder, "holds no case named " + name);
    if (!is_archived) return;
    change.Begin();
    change.DropFromIndex(erased);
    change.Commit([&] { catalogue.RemoveCase(name); });
    try {
      catalogue.Scrub();
    } catch (const FileError& error) {
      throw FileError(
          folder,
          "the case is removed, but its name may linger until copymove archive check has run: " +
              error.Cause());
    }
    change.Finish(erased);
  });
}

void CheckArchive(const fs::path& folder, const Request& request, const Listener& listener) {
  Change change(folder, request.detector.stop, listener);
  const Catalogue& catalogue = change.catalogue();
  const std::vector<std::string> faults = catalogue.Faults();
  for (const std::string& fault : faults)
    listener.fail((folder / kCatalogueName).string() + ": is damaged: " + fault);
  if (!faults.empty()) return;
  try {
    change.Recover();
  } catch (const std::exception& error) {
    listener.warn("a change that was cut off left files, which could not be removed: " +
                  std::string(error.what()));
  }
  for (const fs::path& incoming : IncomingFolders(folder)) {
    if (fs::exists(incoming / "pixels"))
      listener.warn(incoming.string() + " holds the pictures of an add that has not ended");
  }
  std::optional<std::set<std::string>> indexed = CheckIndex(change, listener);
  if (const std::int64_t count = catalogue.Pictures()) listener.begin(count, "picture");
  catalogue.ForAllPictures([&](const std::vector<StoredPicture>& pictures) {
    Workers(request.threads, pictures.size()).ForEach([&](std::size_t i) {
      if (request.detector.stop.stop_requested()) throw Cancelled();
      const fs::path path = PixelsPath(folder, pictures[i].digest);
      try {
        ReadPacked(path, pictures[i].checksum);
        if (indexed && !indexed->contains(pictures[i].digest))
          throw FileError(path, "is not in the index" + std::string(kRebuildAdvice));
      } catch (const FileError& error) {
        listener.fail(Damage(catalogue, pictures[i], error));
      }
      listener.advance(true);
    });
  });
}

void RebuildIndex(const fs::path& folder, const Request& request, const Listener& listener) {
  Change change(folder, request.detector.stop, listener);
  const Catalogue& catalogue = change.catalogue();
  WithFileContext(folder, [&] {
    change.Begin();
    change.DropIndex();
    if (const std::int64_t count = catalogue.Pictures()) listener.begin(count, "picture");
    catalogue.ForAllPictures([&](const std::vector<StoredPicture>& pictures) {
      std::vector<Indexed> indexed(pictures.size());
      Workers workers(request.threads, pictures.size());
      workers.ForEach([&](std::size_t i) {
        if (request.detector.stop.stop_requested()) throw Cancelled();
        const StoredPicture& picture = pictures[i];
        const fs::path path = PixelsPath(folder, picture.digest);
        try {
          const cv::Mat pixels = UnpackPixels(ReadPacked(path, picture.checksum), path);
          Workers::Share share(workers);
          share.Reserve(MemoryNeeded(pixels.size(), Preset::kStandard));
          share.Run([&] {
            const DescribedPicture described = Describe(
                MakeScene(pixels, {}, false, {.pieces = picture.pieces}), Keypoints::kWith);
            indexed[i] = IndexPicture(picture.digest, pixels.size(), *described.description);
          });
        } catch (const FileError& error) {
          listener.fail(Damage(catalogue, picture, error));
        }
        listener.advance(true);
      });
      for (Indexed& picture : indexed) {
        if (!picture.digest.empty()) change.Index(std::move(picture));
      }
    });
    change.Commit([] {});
    change.Finish();
  });
}

}  // namespace copymove
