// An archive, as a screening reads it.
#include <deque>

#include "src/base/text.h"
#include "src/screen/holding.h"
#include "src/store/catalogue.h"
#include "src/store/pixels.h"
#include "src/store/segment.h"

namespace copymove {
namespace {

class ArchiveHolding final : public Holding {
 public:
  ArchiveHolding(const fs::path& folder, fs::path name, std::vector<std::string>& warnings)
      : folder_(folder), name_(std::move(name)), catalogue_(folder) {
    bool is_current = true;
    // A writer removes a segment only after its commit, which waits for this.
    catalogue_.Transaction([&] {
      for (const SegmentInfo& segment : catalogue_.Segments()) {
        try {
          segments_.emplace_back(folder / "index" / segment.name);
        } catch (const FileError& error) {
          throw FileError(error.Path(), error.Cause() + kRebuildAdvice);
        }
        state_ += segment.name + std::to_string(segment.checksum);
        is_current = is_current && segment.method == DescribingMethod();
      }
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
      std::size_t part, std::uint32_t number, bool with_keypoints) const override {
    auto description = std::make_shared<Description>(segments_[part].DescriptionAt(number));
    if (with_keypoints)
      description->keypoints = KeypointsOf({PixelsOf(DigestAt(part, number)), description->panels});
    return description;
  }

  [[nodiscard]] std::vector<PictureInfo> UsesOf(const std::string& digest) const override {
    std::vector<PictureInfo> uses = catalogue_.UsesOf(digest);
    for (PictureInfo& use : uses) use.archive = name_;
    return uses;
  }

  [[nodiscard]] cv::Mat PixelsOf(const std::string& digest) const override {
    const fs::path path = PixelsPath(folder_, digest);
    const std::optional<StoredPicture> picture = catalogue_.PictureOf(digest);
    if (!picture) throw FileError(path, "was removed meanwhile");
    return UnpackPixels(ReadPacked(path, picture->checksum), path);
  }

  [[nodiscard]] bool HasCase(const std::string& name) const override {
    return catalogue_.HasCase(name);
  }
  [[nodiscard]] std::string State() const override { return state_; }

 private:
  fs::path folder_;
  fs::path name_;
  Catalogue catalogue_;
  std::deque<Segment> segments_;
  std::string state_;
};

}  // namespace

std::unique_ptr<Holding> OpenArchive(const fs::path& folder, const fs::path& name,
                                     std::vector<std::string>& warnings) {
  return IsArchive(folder) ? std::make_unique<ArchiveHolding>(folder, name, warnings) : nullptr;
}

}  // namespace copymove
