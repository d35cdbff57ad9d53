// One change to an archive: new files beside the old, one transaction, and then the old are
// removed.
#pragma once

#include "src/base/folder_lock.h"
#include "src/store/catalogue.h"
#include "src/store/segment.h"

namespace copymove {

// Holds the archive against other changes while it lives. Every call throws FileError.
class Change {
 public:
  Change(const fs::path& folder, const std::stop_token& stop, const Listener& listener);
  Change(const Change&) = delete;
  Change& operator=(const Change&) = delete;
  // Removes what was written, unless it was committed.
  ~Change();

  Catalogue& catalogue() { return catalogue_; }

  // Removes what a change that was cut off has left.
  void Recover();

  // The segment's file. Throws if it is damaged, so that no damage goes on under a new checksum.
  [[nodiscard]] fs::path Sound(const SegmentInfo& segment) const;

  // To be called before anything is written.
  void Begin();
  void Index(Indexed picture);
  void DropFromIndex(const std::set<std::string>& digests);
  void DropIndex() { segments_.clear(); }
  // `work` makes the changes to the catalogue's rows.
  void Commit(const std::function<void()>& work);
  // Removes the pixels of these pictures, and the segments that were replaced.
  void Finish(const std::set<std::string>& erased = {});

 private:
  [[nodiscard]] fs::path PathOf(const SegmentInfo& segment) const {
    return folder_ / "index" / segment.name;
  }
  SegmentInfo NewSegment();
  void WriteRun();
  void MergeRuns();
  void RemoveUnnamedSegments();

  fs::path folder_;
  Catalogue catalogue_;
  FolderLock lock_;
  std::vector<SegmentInfo> segments_;
  std::vector<SegmentInfo> runs_;  // New segments, to be merged into one.
  std::vector<Indexed> waiting_;
  std::size_t waiting_bytes_ = 0;
  std::uintmax_t run_bytes_ = 0;
  bool is_open_ = false;
};

}  // namespace copymove
