#include "src/archive/change.h"

#include "src/archive/archive.h"
#include "src/base/files.h"
#include "src/base/shard.h"
#include "src/store/pixels.h"

namespace copymove {
namespace {

// It is there from before a change writes anything until all that it replaced is gone.
constexpr const char* kUnfinished = "unfinished";
// So much is sorted in memory.
constexpr std::size_t kRunBytes = 60'000'000;
// No merge makes a larger segment, which bounds the cost of one add or remove.
constexpr std::uintmax_t kSegmentBytes = 2'000'000'000;
// A segment takes in the one before it, unless that is so many times as large. So there are few.
constexpr std::uintmax_t kTier = 3;

}  // namespace

void PrepareArchive(const fs::path& folder, const std::stop_token& stop, const Listener& listener) {
  if (IsArchive(folder)) return;
  PrepareFolder(folder);
  const FolderLock lock(folder, FolderLock::Kind::kExclusive, stop, listener);
  if (!IsArchive(folder)) WithFileContext(folder, [&] { Catalogue::Create(folder); });
}

Change::Change(const fs::path& folder, const std::stop_token& stop, const Listener& listener)
    : folder_(folder),
      catalogue_(folder, stop, listener),
      lock_(folder, FolderLock::Kind::kExclusive, stop, listener) {}

Change::~Change() {
  try {
    if (is_open_) Recover();
  } catch (const std::exception&) {
    // The mark stays, and the next change tries again.
  }
}

void Change::Recover() {
  if (!fs::exists(folder_ / kUnfinished)) return;
  if (!catalogue_.Faults().empty())
    throw FileError(folder_, "its catalogue is damaged; copymove archive check says how");
  RemoveUnnamedSegments();
  std::error_code absent;
  for (const fs::directory_entry& file :
       fs::recursive_directory_iterator(folder_ / "pixels", absent)) {
    if (!file.is_directory() && !catalogue_.PictureOf(file.path().filename())) fs::remove(file);
  }
  catalogue_.Scrub();
  fs::remove(folder_ / kUnfinished);
}

void Change::Begin() {
  Recover();
  PrepareFolder(folder_ / "index");
  WriteFile(folder_ / kUnfinished,
            "A change to this archive is under way, or was cut off. The next one clears up.\n");
  is_open_ = true;
  segments_ = catalogue_.Segments();
}

SegmentInfo Change::NewSegment() {
  // Never an earlier one's name, which a reader may remember.
  for (std::int64_t number = StartTime();; ++number) {
    SegmentInfo segment{std::to_string(number) + ".segment"};
    if (!fs::exists(PathOf(segment))) return segment;
  }
}

fs::path Change::Sound(const SegmentInfo& segment) const {
  return WithRebuildAdvice([&] {
    if (Segment(PathOf(segment)).Checksum() == segment.checksum) return PathOf(segment);
    throw FileError(PathOf(segment), "is damaged");
  });
}

void Change::Index(Indexed picture) {
  waiting_bytes_ += picture.packed.size() + picture.postings.size() * sizeof(Posting);
  waiting_.push_back(std::move(picture));
  if (waiting_bytes_ < kRunBytes) return;
  WriteRun();
  if (run_bytes_ + kRunBytes > kSegmentBytes) MergeRuns();
}

void Change::WriteRun() {
  if (waiting_.empty()) return;
  SegmentInfo& run = runs_.emplace_back(NewSegment());
  run.checksum = WriteSegment(PathOf(run), std::exchange(waiting_, {}));
  run_bytes_ += std::exchange(waiting_bytes_, 0);
}

void Change::MergeRuns() {
  if (runs_.empty()) return;
  SegmentInfo merged = NewSegment();
  std::vector<fs::path> inputs;
  inputs.reserve(runs_.size());
  for (const SegmentInfo& run : runs_) inputs.push_back(PathOf(run));
  for (; !segments_.empty(); segments_.pop_back()) {
    std::error_code absent;
    const std::uintmax_t bytes = fs::file_size(PathOf(segments_.back()), absent);
    if (!absent && (bytes > kTier * run_bytes_ || bytes + run_bytes_ > kSegmentBytes)) break;
    inputs.insert(inputs.begin(), Sound(segments_.back()));
    run_bytes_ += bytes;
    if (segments_.back().version != kDescriptionVersion) merged.version = segments_.back().version;
  }
  if (inputs.size() == 1) {
    merged = runs_[0];
  } else {
    merged.checksum =
        MergeSegments(PathOf(merged), inputs, [](const std::string&) { return true; });
    for (const SegmentInfo& run : runs_) fs::remove(PathOf(run));
  }
  segments_.push_back(merged);
  runs_.clear();
  run_bytes_ = 0;
}

void Change::DropFromIndex(const std::set<std::string>& digests) {
  std::vector<SegmentInfo> kept;
  for (const SegmentInfo& old : segments_) {
    const Segment segment(PathOf(old));
    std::uint32_t dropped = 0;
    for (const std::string& digest : segment.Digests()) dropped += digests.count(digest);
    if (dropped == 0) kept.push_back(old);
    if (dropped == 0 || dropped == segment.pictures()) continue;
    SegmentInfo& rest = kept.emplace_back(NewSegment());
    rest.version = old.version;
    rest.checksum = MergeSegments(PathOf(rest), {Sound(old)}, [&](const std::string& digest) {
      return !digests.contains(digest);
    });
  }
  segments_ = kept;
}

void Change::Commit(const std::function<void()>& work) {
  WriteRun();
  MergeRuns();
  FlushFileSystem(folder_);
  catalogue_.Transaction([&] {
    // First, so that the transaction starts as a writer's and waits for readers.
    catalogue_.SetSegments(segments_);
    work();
  });
}

void Change::Finish(const std::set<std::string>& erased) {
  for (const std::string& digest : erased) fs::remove(PixelsPath(folder_, digest));
  RemoveUnnamedSegments();
  fs::remove(folder_ / kUnfinished);
  is_open_ = false;
}

void Change::RemoveUnnamedSegments() {
  std::set<fs::path> named;
  for (const SegmentInfo& segment : catalogue_.Segments()) named.insert(segment.name);
  std::error_code absent;
  for (const fs::directory_entry& file : fs::directory_iterator(folder_ / "index", absent)) {
    // A network file system keeps a removed file under another name while it is being read.
    if (!named.contains(file.path().filename()) &&
        !file.path().filename().string().starts_with(".nfs"))
      fs::remove(file);
  }
}

}  // namespace copymove
