// An archive, as it is searched.
#include <deque>

#include "src/base/cache.h"
#include "src/base/text.h"
#include "src/store/catalogue.h"
#include "src/store/picture_store.h"
#include "src/store/pixels.h"
#include "src/store/segment.h"

namespace copymove {
namespace {

constexpr std::int64_t kKeptStripBytes = 60'000'000;

std::size_t StripBytes(const Description& description) {
  // The most that the runs of a usual strip take.
  constexpr std::size_t kBytesOfRuns = 15'000;
  std::size_t bytes = 0;
  for (const Strip& strip : description.strips) bytes += strip.pixels.total() + kBytesOfRuns;
  return bytes;
}

class ArchiveStore final : public PictureStore {
 public:
  ArchiveStore(const fs::path& folder, fs::path name, const std::stop_token& stop,
               const Listener& listener)
      : folder_(folder), name_(std::move(name)), catalogue_(folder, stop, listener) {
    keeps_keypoints = false;
    bool is_current = true;
    // A writer removes a segment only after its commit, which waits for this.
    catalogue_.Transaction([&] {
      std::int64_t indexed = 0;
      for (const SegmentInfo& segment : catalogue_.Segments()) {
        WithRebuildAdvice([&] { segments_.emplace_back(folder / "index" / segment.name); });
        indexed += segments_.back().pictures();
        state += segment.name + std::to_string(segment.checksum);
        is_current = is_current && segment.version == kDescriptionVersion;
      }
      if (indexed != catalogue_.Pictures()) FindUnindexed();
    });
    if (!is_current)
      warnings.push_back("another version indexed the archive " + name_.string() +
                         "; copymove archive rebuild brings it up to date");
    if (const std::int64_t count = catalogue_.FilesNotWhole())
      warnings.push_back(Counted(count, "file") + " of the archive " + name_.string() +
                         " could be read only in part");
  }

  [[nodiscard]] std::vector<IndexPart> Parts() const override {
    std::vector<IndexPart> parts;
    parts.reserve(segments_.size());
    for (const Segment& segment : segments_) parts.push_back({&segment, segment.pictures(), true});
    return parts;
  }

  [[nodiscard]] std::string DigestAt(std::size_t part, std::uint32_t number) const override {
    return segments_[part].PictureAt(number).Digest();
  }

  [[nodiscard]] std::shared_ptr<const Description> DescriptionAt(
      std::size_t part, std::uint32_t number) const override {
    return descriptions_.Get(DigestAt(part, number), [&] {
      return std::make_shared<const Description>(segments_[part].DescriptionAt(number));
    });
  }

  [[nodiscard]] std::vector<PictureInfo> UsesOf(const std::string& digest) const override {
    return Named(catalogue_.UsesOf(digest));
  }

  [[nodiscard]] std::vector<PictureInfo> UsesOfCase(const std::string& name) const override {
    return Named(catalogue_.UsesOfCase(name));
  }

  [[nodiscard]] cv::Mat ReadPixels(const std::string& digest) const override {
    const fs::path path = PixelsPath(folder_, digest);
    const std::optional<StoredPicture> picture = catalogue_.PictureOf(digest);
    if (!picture) throw FileError(path, "was removed meanwhile");
    return UnpackPixels(ReadPacked(path, picture->checksum), path);
  }

  [[nodiscard]] bool HasCase(const std::string& name) const override {
    return catalogue_.HasCase(name);
  }

 private:
  [[nodiscard]] std::vector<PictureInfo> Named(std::vector<PictureInfo> uses) const {
    for (PictureInfo& use : uses) use.archive = name_;
    return uses;
  }

  void FindUnindexed() {
    catalogue_.ForAllPictures([&](const std::vector<StoredPicture>& some) {
      for (const StoredPicture& picture : some) unindexed.insert(picture.digest);
    });
    for (const Segment& segment : segments_) {
      for (const std::string& digest : segment.Digests()) unindexed.erase(digest);
    }
  }

  fs::path folder_;
  fs::path name_;
  Catalogue catalogue_;
  std::deque<Segment> segments_;
  // Each is read once, and so the runs of its strips are found once.
  mutable Cache<const Description> descriptions_{CacheRoom(kKeptStripBytes), StripBytes};
};

}  // namespace

std::unique_ptr<PictureStore> OpenArchive(const fs::path& folder, const fs::path& name,
                                          const std::stop_token& stop, const Listener& listener) {
  return IsArchive(folder) ? std::make_unique<ArchiveStore>(folder, name, stop, listener) : nullptr;
}

}  // namespace copymove
