// One file of an archive's index: all that is worked out from the pixels of some of its pictures.
// It is never changed. docs/formats.md describes it.
#pragma once

#include <functional>

#include "src/base/descriptor.h"
#include "src/store/descriptions.h"

namespace copymove {

inline constexpr const char* kRebuildAdvice = "; copymove archive rebuild makes the index again";

// Returns work(), and adds that advice to its failure.
template <class Work>
auto WithRebuildAdvice(const Work& work) {
  try {
    return work();
  } catch (const FileError& error) {
    throw FileError(error.Path(), error.Cause() + kRebuildAdvice);
  }
}

struct SegmentPicture {
  [[nodiscard]] std::string Digest() const { return {digest.begin(), digest.end()}; }

  std::array<char, 64> digest;
  std::uint64_t offset;  // Of its description.
  std::uint32_t packed_size;
  std::uint32_t size;
};

struct SegmentFooter {
  std::uint64_t postings_at = 0;
  std::uint64_t postings = 0;
  std::uint32_t pictures = 0;
  std::uint32_t version = kPostingsVersion;
  std::array<char, 8> magic = {'c', 'm', 'i', 'n', 'd', 'e', 'x', '1'};
};

// Only its fences are held in memory. For any number of threads. All throw FileError.
class Segment final : public PostingList {
 public:
  explicit Segment(fs::path path);

  [[nodiscard]] std::span<const std::uint32_t> Fences() const override { return fences_; }
  [[nodiscard]] std::span<const Posting> Blocks(std::size_t first, std::size_t count,
                                                std::vector<Posting>& buffer) const override;

  [[nodiscard]] std::uint32_t pictures() const { return footer_.pictures; }
  [[nodiscard]] SegmentPicture PictureAt(std::uint32_t number) const;
  [[nodiscard]] std::vector<std::string> Digests() const;
  [[nodiscard]] std::string Packed(const SegmentPicture& picture) const;
  // Without its keypoints.
  [[nodiscard]] Description DescriptionAt(std::uint32_t number) const;

  // The CRC-32 of the whole file.
  [[nodiscard]] std::uint32_t Checksum() const;

 private:
  void Read(std::uint64_t offset, void* into, std::size_t size) const;

  fs::path path_;
  Descriptor file_;
  std::uint64_t size_ = 0;
  SegmentFooter footer_;
  std::vector<std::uint32_t> fences_;
};

// A picture, ready for a segment.
struct Indexed {
  std::string digest;
  std::string packed;  // Its description.
  std::uint32_t size = 0;
  std::vector<Posting> postings;
};

Indexed IndexPicture(const std::string& digest, cv::Size size, Description description);

// Both return the file's checksum, and throw FileError.
std::uint32_t WriteSegment(const fs::path& path, const std::vector<Indexed>& pictures);
std::uint32_t MergeSegments(const fs::path& path, const std::vector<fs::path>& inputs,
                            const std::function<bool(const std::string& digest)>& keeps);

}  // namespace copymove
