// New segments, from pictures or from other segments.
#include <fcntl.h>
#include <zlib.h>

#include <algorithm>
#include <deque>
#include <queue>

#include "src/store/segment.h"

namespace copymove {
namespace {

constexpr std::size_t kBufferBytes = 1 << 20;
// A merge reads so many blocks of each input at a time.
constexpr std::size_t kBlocksRead = 256;
constexpr std::uint32_t kDropped = std::numeric_limits<std::uint32_t>::max();

// Takes all the pictures, and then the postings in order.
class SegmentWriter {
 public:
  explicit SegmentWriter(const fs::path& path)
      : path_(path), file_(open(path.c_str(), O_CREAT | O_TRUNC | O_WRONLY | O_CLOEXEC, 0666)) {
    if (file_.get() < 0) FailToWrite(path, "cannot write: ", errno);
  }

  // Returns its number.
  std::uint32_t Add(const std::string& digest, const std::string& packed, std::uint32_t size) {
    SegmentPicture& picture = pictures_.emplace_back(
        SegmentPicture{{}, footer_.postings_at, static_cast<std::uint32_t>(packed.size()), size});
    digest.copy(picture.digest.data(), picture.digest.size());
    Write<char>(packed);
    footer_.postings_at += packed.size();
    return footer_.pictures++;
  }

  void Add(const Posting& posting) {
    if (footer_.postings++ % PostingList::kBlock == 0) fences_.push_back(posting.key);
    Write<Posting>({&posting, 1});
  }

  std::uint32_t Finish() {
    Write<std::uint32_t>(fences_);
    Write<SegmentPicture>(pictures_);
    Write<SegmentFooter>({&footer_, 1});
    Flush();
    if (fsync(file_.get()) != 0) FailToWrite(path_, "cannot write: ", errno);
    return checksum_;
  }

 private:
  template <class T>
  void Write(std::span<const T> values) {
    buffer_.append(reinterpret_cast<const char*>(values.data()), values.size_bytes());
    if (buffer_.size() >= kBufferBytes) Flush();
  }

  void Flush() {
    checksum_ = crc32_z(checksum_, reinterpret_cast<const Bytef*>(buffer_.data()), buffer_.size());
    WriteAll(file_, buffer_, path_);
    buffer_.clear();
  }

  fs::path path_;
  Descriptor file_;
  std::string buffer_;
  std::uint32_t checksum_ = 0;
  SegmentFooter footer_;
  std::vector<std::uint32_t> fences_;
  std::vector<SegmentPicture> pictures_;
};

// The postings of a segment's kept pictures, under their new numbers.
struct MergeInput {
  explicit MergeInput(const fs::path& path) : segment(path) {}

  // Whether there is one more, which is then `current`.
  bool Advance() {
    do {
      if (left.empty()) {
        if (block >= segment.Fences().size()) return false;
        left = segment.Blocks(block, kBlocksRead, buffer);
        block += kBlocksRead;
      }
      current = left[0];
      left = left.subspan(1);
      current.picture = numbers.at(current.picture);
    } while (current.picture == kDropped);
    return true;
  }

  Segment segment;
  std::vector<std::uint32_t> numbers;
  std::size_t block = 0;
  std::vector<Posting> buffer;
  std::span<const Posting> left;
  Posting current;
};

}  // namespace

std::uint32_t WriteSegment(const fs::path& path, const std::vector<Indexed>& pictures) {
  SegmentWriter writer(path);
  std::vector<Posting> postings;
  for (const Indexed& picture : pictures) {
    const std::uint32_t number = writer.Add(picture.digest, picture.packed, picture.size);
    for (const Posting& posting : picture.postings) postings.emplace_back(posting).picture = number;
  }
  std::ranges::sort(postings);
  for (const Posting& posting : postings) writer.Add(posting);
  return writer.Finish();
}

std::uint32_t MergeSegments(const fs::path& path, const std::vector<fs::path>& inputs,
                            const std::function<bool(const std::string&)>& keeps) {
  SegmentWriter writer(path);
  std::deque<MergeInput> open;
  const auto is_later = [](const MergeInput* one, const MergeInput* other) {
    return one->current > other->current;
  };
  std::priority_queue<MergeInput*, std::vector<MergeInput*>, decltype(is_later)> next(is_later);
  for (const fs::path& name : inputs) {
    MergeInput& input = open.emplace_back(name);
    for (std::uint32_t i = 0; i < input.segment.pictures(); ++i) {
      const SegmentPicture picture = input.segment.PictureAt(i);
      input.numbers.push_back(
          keeps(picture.Digest())
              ? writer.Add(picture.Digest(), input.segment.Packed(picture), picture.size)
              : kDropped);
    }
    if (input.Advance()) next.push(&input);
  }
  while (!next.empty()) {
    MergeInput* first = next.top();
    next.pop();
    writer.Add(first->current);
    if (first->Advance()) next.push(first);
  }
  return writer.Finish();
}

}  // namespace copymove
