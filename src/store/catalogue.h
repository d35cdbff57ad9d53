// What an archive holds, in SQLite. A file on the disk belongs to the archive only while the
// catalogue names it, so a change takes effect with its one transaction. docs/formats.md has the
// tables.
#pragma once

#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <set>
#include <stop_token>

#include "src/base/listener.h"
#include "src/dataset/inventory.h"
#include "src/store/descriptions.h"

// NOLINTNEXTLINE(readability-identifier-naming)
namespace SQLite {
class Database;
}

namespace copymove {

struct CaseInfo {
  std::string name;
  std::int64_t files = 0;
  std::int64_t pictures = 0;
  std::string added;  // When it last got a file, as "2026-01-31T09:30:00Z".
};

struct ArchivedFile {
  std::string case_name;
  fs::path path;
  std::string sha256;
  std::string error;  // Why it was not read whole, if it was not.
};

struct StoredPicture {
  std::string digest;
  std::string checksum;  // Of the file that holds its pixels.
  std::vector<cv::Rect> pieces;
};

struct SegmentInfo {
  std::string name;
  std::uint32_t checksum = 0;
  int version = kDescriptionVersion;  // That described its pictures.
};

// For any number of threads. Every call throws FileError.
class Catalogue {
 public:
  // Makes an archive of a folder that is empty, which the caller has locked.
  static void Create(const fs::path& folder);

  // The listener is told if another program keeps it locked. A stop ends the wait, with Cancelled.
  Catalogue(const fs::path& folder, std::stop_token stop, const Listener& listener);
  ~Catalogue();

  // No change is committed while `work` reads. What it writes is committed whole, or not at all.
  void Transaction(const std::function<void()>& work);

  [[nodiscard]] std::vector<CaseInfo> Cases() const;
  [[nodiscard]] bool HasCase(const std::string& name) const;
  // Of the file with that case, digest and name. Nothing if there is no such file.
  [[nodiscard]] std::optional<std::string> ErrorOf(const ArchivedFile& file) const;
  [[nodiscard]] std::int64_t FilesNotWhole() const;
  [[nodiscard]] std::int64_t Pictures() const;
  [[nodiscard]] std::optional<StoredPicture> PictureOf(const std::string& digest) const;
  // Hands over one group of them after another, in order.
  void ForAllPictures(const std::function<void(const std::vector<StoredPicture>&)>& work) const;
  // The digests of those that the file shows.
  [[nodiscard]] std::vector<std::string> PicturesOf(const ArchivedFile& file) const;
  [[nodiscard]] std::vector<PictureInfo> UsesOf(const std::string& digest) const;
  [[nodiscard]] std::vector<PictureInfo> UsesOfCase(const std::string& name) const;
  // All files, without their paths and errors.
  [[nodiscard]] std::vector<ArchivedFile> Files() const;
  // The digests of the pictures that no other case uses.
  [[nodiscard]] std::set<std::string> PicturesOnlyOf(const std::string& case_name) const;
  // The oldest first. Each is a file in the folder `index`.
  [[nodiscard]] std::vector<SegmentInfo> Segments() const;
  [[nodiscard]] std::vector<std::string> Faults() const;

  void PutPicture(const StoredPicture& picture);
  void AddFile(const ArchivedFile& file, const std::vector<PictureInfo>& uses);
  // With the pictures that only it uses. Their rows are overwritten.
  void RemoveCase(const std::string& name);
  void SetSegments(const std::vector<SegmentInfo>& segments);
  // Writes it anew, outside any transaction: a row that once moved may have left a copy behind.
  void Scrub();

 private:
  template <class Work>
  auto Run(const Work& work) const;
  // What `read` makes of each row of the result.
  template <class Read, class... Values>
  auto Query(const std::string& query, const Read& read, const Values&... values) const;
  template <class... Values>
  void Execute(const std::string& query, const Values&... values);
  // Whether to try a lock again, after so many tries.
  [[nodiscard]] bool Wait(int tries) const;

  fs::path path_;
  std::stop_token stop_;
  std::function<void(const std::string&)> warn_;
  std::unique_ptr<SQLite::Database> database_;
  mutable std::recursive_mutex mutex_;
};

}  // namespace copymove
