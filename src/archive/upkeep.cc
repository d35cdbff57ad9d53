// Listing, removing, checking and rebuilding.
#include <algorithm>

#include "src/archive/archive.h"
#include "src/archive/change.h"
#include "src/base/files.h"
#include "src/base/workers.h"
#include "src/screen/index.h"
#include "src/store/pixels.h"

namespace copymove {
namespace {

// Calls `work` for one group of the pictures after another.
void ForAllPictures(const Catalogue& catalogue, const Listener& listener,
                    const std::function<void(const std::vector<StoredPicture>&)>& work) {
  if (const std::int64_t count = catalogue.Pictures()) listener.begin(count, "picture");
  for (auto some = catalogue.PicturesAfter(""); !some.empty();
       some = catalogue.PicturesAfter(some.back().digest))
    work(some);
}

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
      const Segment segment(change.Sound(info));
      for (std::uint32_t i = 0; i < segment.pictures(); ++i)
        digests.insert(segment.PictureAt(i).Digest());
    } catch (const FileError& error) {
      listener.fail(error.what());
      is_whole = false;
    }
  }
  return is_whole ? std::optional(digests) : std::nullopt;
}

// Shards that were never merged hold pixels too.
void DropShards(const fs::path& folder, const std::string& name, const Listener& listener) {
  const std::vector<Listing> listings = ReadListings(ShardsFolder(folder));
  const auto holds_it = [&](const Listing& listing) {
    return listing.job.case_name == name ||
           (listing.job.case_name.empty() &&
            std::ranges::any_of(listing.files, [&](const ListedFile& file) {
              return file.path.filename() == name || file.path.lexically_normal() == name;
            }));
  };
  if (!std::ranges::any_of(listings, holds_it)) return;
  fs::remove_all(ShardsFolder(folder));
  listener.warn("shards that held this case and were not yet merged are removed too");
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
    fs::remove_all(IncomingFolder(folder));
    DropShards(folder, name, listener);
    Catalogue& catalogue = change.catalogue();
    if (!catalogue.HasCase(name)) throw FileError(folder, "holds no case named " + name);
    const std::set<std::string> erased = catalogue.PicturesOnlyOf(name);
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
  std::optional<std::set<std::string>> indexed = CheckIndex(change, listener);
  ForAllPictures(catalogue, listener, [&](const std::vector<StoredPicture>& pictures) {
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
    ForAllPictures(catalogue, listener, [&](const std::vector<StoredPicture>& pictures) {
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
            indexed[i] = IndexPicture(picture.digest, pixels.size(),
                                      DescribePicture(pixels, picture.pieces));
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
