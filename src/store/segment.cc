#include "src/store/segment.h"

#include <fcntl.h>
#include <zlib.h>

#include <algorithm>

namespace copymove {
namespace {

static_assert(sizeof(Posting) == 28 && sizeof(SegmentPicture) == 80 && sizeof(SegmentFooter) == 32);

// Deflate shrinks nothing by more.
constexpr std::uint64_t kMostShrinking = 1032;

}  // namespace

Segment::Segment(fs::path path)
    : path_(std::move(path)), file_(open(path_.c_str(), O_RDONLY | O_CLOEXEC)) {
  if (file_.get() < 0)
    throw FileError(path_, "cannot read: " + std::generic_category().message(errno));
  size_ = lseek(file_.get(), 0, SEEK_END);
  Read(size_ - std::min<std::uint64_t>(size_, sizeof(footer_)), &footer_, sizeof(footer_));
  const std::uint64_t fences = (footer_.postings + kBlock - 1) / kBlock;
  const std::uint64_t fences_at = footer_.postings_at + footer_.postings * sizeof(Posting);
  if (footer_.magic != SegmentFooter().magic || footer_.postings > size_ ||
      fences_at + fences * sizeof(std::uint32_t) + footer_.pictures * sizeof(SegmentPicture) +
              sizeof(footer_) !=
          size_)
    throw FileError(path_, "is damaged");
  if (footer_.version != kPostingsVersion) throw FileError(path_, "was written by another version");
  fences_.resize(fences);
  Read(fences_at, fences_.data(), fences * sizeof(std::uint32_t));
  if (!std::ranges::is_sorted(fences_)) throw FileError(path_, "is damaged");
}

void Segment::Read(std::uint64_t offset, void* into, std::size_t size) const {
  for (std::size_t done = 0; done < size;) {
    const ssize_t count = pread(file_.get(), static_cast<char*>(into) + done, size - done,
                                static_cast<off_t>(offset + done));
    if (count <= 0)
      throw FileError(path_, count < 0 ? "cannot read: " + std::generic_category().message(errno)
                                       : "is damaged");
    done += count;
  }
}

std::span<const Posting> Segment::Blocks(std::size_t first, std::size_t count,
                                         std::vector<Posting>& buffer) const {
  const std::size_t postings =
      std::min<std::uint64_t>(count * kBlock, footer_.postings - first * kBlock);
  if (buffer.size() < postings) buffer.resize(postings);
  Read(footer_.postings_at + first * kBlock * sizeof(Posting), buffer.data(),
       postings * sizeof(Posting));
  return std::span(buffer).first(postings);
}

SegmentPicture Segment::PictureAt(std::uint32_t number) const {
  SegmentPicture picture{};
  Read(size_ - sizeof(footer_) - (pictures() - number) * sizeof(picture), &picture,
       sizeof(picture));
  if (picture.Digest().find_first_not_of("0123456789abcdef") != std::string::npos ||
      picture.packed_size > footer_.postings_at ||
      picture.size > kMostShrinking * picture.packed_size)
    throw FileError(path_, "is damaged");
  return picture;
}

std::vector<std::string> Segment::Digests() const {
  std::vector<std::string> digests(pictures());
  for (std::uint32_t i = 0; i < pictures(); ++i) digests[i] = PictureAt(i).Digest();
  return digests;
}

std::string Segment::Packed(const SegmentPicture& picture) const {
  std::string packed(picture.packed_size, '\0');
  Read(picture.offset, packed.data(), packed.size());
  return packed;
}

Description Segment::DescriptionAt(std::uint32_t number) const {
  const SegmentPicture picture = PictureAt(number);
  const std::string packed = Packed(picture);
  std::vector<Bytef> bytes(picture.size);
  uLongf size = bytes.size();
  if (uncompress(bytes.data(), &size, reinterpret_cast<const Bytef*>(packed.data()),
                 packed.size()) != Z_OK)
    throw FileError(path_, "is damaged");
  return WithFileContext(path_, [&] {
    const Json json = Json::from_cbor(bytes);
    return ContentOf(json, {json.at("width"), json.at("height")});
  });
}

std::uint32_t Segment::Checksum() const {
  std::vector<Bytef> piece(1 << 20);
  uLong sum = 0;
  for (std::uint64_t at = 0; at < size_; at += piece.size()) {
    const std::size_t count = std::min<std::uint64_t>(piece.size(), size_ - at);
    Read(at, piece.data(), count);
    sum = crc32_z(sum, piece.data(), count);
  }
  return sum;
}

Indexed IndexPicture(const std::string& digest, cv::Size size, Description description) {
  Indexed indexed{.digest = digest, .postings = PostingsOf(description, 0)};
  description.keypoints.clear();
  Json json = Stored(description);
  json.update({{"width", size.width}, {"height", size.height}});
  const std::vector<Bytef> bytes = Json::to_cbor(json);
  uLongf packed_size = compressBound(bytes.size());
  indexed.packed.resize(packed_size);
  if (compress(reinterpret_cast<Bytef*>(indexed.packed.data()), &packed_size, bytes.data(),
               bytes.size()) != Z_OK)
    throw std::bad_alloc();
  indexed.packed.resize(packed_size);
  indexed.size = bytes.size();
  return indexed;
}

}  // namespace copymove
