#include "src/store/catalogue.h"

#include <SQLiteCpp/SQLiteCpp.h>
#include <SQLiteCpp/VariadicBind.h>
#include <sqlite3.h>
#include <zlib.h>

#include <thread>

#include "src/base/files.h"

namespace copymove {
namespace {

constexpr int kArchiveVersion = 1;
// A reader waits for a transaction to end, and a writer for a reader. It says so after the second
// of these, and gives up after the third.
constexpr std::chrono::milliseconds kBetweenTries(20);
constexpr std::chrono::seconds kSilentWait(2);
constexpr std::chrono::hours kLongestWait(1);

constexpr const char* kTables = R"(
CREATE TABLE files (
  id INTEGER PRIMARY KEY, case_name TEXT NOT NULL, sha256 TEXT NOT NULL, name TEXT NOT NULL,
  path TEXT NOT NULL, error TEXT NOT NULL,
  added TEXT NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%SZ', 'now')),
  UNIQUE (case_name, sha256, name));
CREATE INDEX files_not_whole ON files (id) WHERE error <> '';
CREATE TABLE pictures (digest TEXT PRIMARY KEY, checksum TEXT NOT NULL, pieces TEXT NOT NULL) WITHOUT ROWID;
CREATE TABLE uses (
  file INTEGER NOT NULL REFERENCES files, digest TEXT NOT NULL REFERENCES pictures,
  details TEXT NOT NULL, checksum INTEGER NOT NULL);
CREATE INDEX uses_of_file ON uses (file);
CREATE INDEX uses_of_picture ON uses (digest);
CREATE TABLE segments (name TEXT NOT NULL, checksum INTEGER NOT NULL, method TEXT NOT NULL);
)";

constexpr const char* kSameFile = "WHERE case_name = ? AND sha256 = ? AND name = ?";
constexpr std::string_view kUses =
    "SELECT case_name, path, sha256, details, checksum, digest FROM uses JOIN files ON file = "
    "files.id ";

using Row = SQLite::Statement;

std::string Text(Row& row, int column) { return row.getColumn(column).getString(); }
std::string FirstText(Row& row) { return Text(row, 0); }

// SQLite's own check does not see a changed character.
std::int64_t ChecksumOf(const ArchivedFile& file, const std::string& details) {
  const std::string all = file.case_name + file.path.string() + file.sha256 + details;
  return static_cast<std::int64_t>(
      crc32_z(0, reinterpret_cast<const Bytef*>(all.data()), all.size()));
}

ArchivedFile FileOf(Row& row) { return {Text(row, 0), Text(row, 1), Text(row, 2)}; }

StoredPicture StoredPictureOf(Row& row) {
  return {Text(row, 0), Text(row, 1), BoxesOf(Json::parse(Text(row, 2)))};
}

template <class Work>
auto Guarded(const fs::path& path, const Work& work, const std::stop_token& stop = {}) {
  try {
    return work();
  } catch (const SQLite::Exception& error) {
    if (error.getErrorCode() == SQLITE_BUSY && stop.stop_requested()) throw Cancelled();
    if (error.getErrorCode() == SQLITE_FULL) throw DiskFull(path, error.what());
    if (error.getExtendedErrorCode() == SQLITE_READONLY_ROLLBACK)
      throw FileError(path, "a change to it was cut off; open it once where it can be written");
    throw FileError(path, error.what());
  } catch (const Json::exception&) {
    throw FileError(path, "is damaged");
  }
}

PictureInfo UseIn(Row& row) {
  PictureInfo use = InfoOf(Json::parse(Text(row, 3)));
  std::tie(use.case_name, use.path, use.sha256, use.digest) =
      std::tuple(Text(row, 0), Text(row, 1), Text(row, 2), Text(row, 5));
  return use;
}

}  // namespace

template <class Work>
auto Catalogue::Run(const Work& work) const {
  const std::scoped_lock lock(mutex_);
  return Guarded(path_, work, stop_);
}

template <class Read, class... Values>
auto Catalogue::Query(const std::string& query, const Read& read, const Values&... values) const {
  std::vector<std::invoke_result_t<Read, Row&>> results;
  Run([&] {
    Row row(*database_, query);
    if constexpr (sizeof...(values) > 0) SQLite::bind(row, values...);
    while (row.executeStep()) results.push_back(read(row));
  });
  return results;
}

template <class... Values>
void Catalogue::Execute(const std::string& query, const Values&... values) {
  Query(query, FirstText, values...);
}

bool Catalogue::Wait(int tries) const {
  if (tries == kSilentWait / kBetweenTries)
    warn_(path_.string() + ": waiting for another program that has it locked");
  std::this_thread::sleep_for(kBetweenTries);
  return !stop_.stop_requested() && tries < kLongestWait / kBetweenTries;
}

void Catalogue::Create(const fs::path& folder) {
  const fs::path draft = fs::absolute(folder) / "incoming" / kCatalogueName;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder)) {
    const std::string name = entry.path().filename();
    if (name != "incoming" && name != "lost+found" && !name.starts_with('.'))
      throw FileError(folder, "is not empty, and has no " + std::string(kCatalogueName) +
                                  "; give a new folder for a new archive");
  }
  PrepareFolder(draft.parent_path());
  fs::remove(draft);
  Guarded(draft, [&] {
    SQLite::Database(draft.string(), SQLite::OPEN_READWRITE | SQLite::OPEN_CREATE)
        .exec("PRAGMA journal_mode = OFF; BEGIN; PRAGMA user_version = " +
              std::to_string(kArchiveVersion) + ";" + kTables + "COMMIT");
  });
  fs::rename(draft, folder / kCatalogueName);
}

Catalogue::Catalogue(const fs::path& folder, std::stop_token stop, const Listener& listener)
    : path_(folder / kCatalogueName), stop_(std::move(stop)), warn_(listener.warn) {
  if (!IsArchive(folder))
    throw FileError(folder, "is not an archive; copymove archive add makes one");
  Run([&] {
    // An absolute path cannot be taken for a URI. SQLite opens a protected file for reading alone.
    database_ =
        std::make_unique<SQLite::Database>(fs::absolute(path_).string(), SQLite::OPEN_READWRITE);
    const auto wait = [](void* self, int tries) -> int {
      return static_cast<Catalogue*>(self)->Wait(tries);
    };
    sqlite3_busy_handler(database_->getHandle(), wait, this);
    const int version = database_->execAndGet("PRAGMA user_version").getInt();
    if (version < 1) throw FileError(path_, "is damaged");
    if (version > kArchiveVersion)
      throw FileError(path_,
                      "it has version " + std::to_string(version) + ", from a later release");
    // Readers are held up only once a change outgrows the cache.
    database_->exec(
        "PRAGMA secure_delete = ON; PRAGMA cache_size = -100000; PRAGMA synchronous = EXTRA");
  });
}

Catalogue::~Catalogue() = default;

void Catalogue::Transaction(const std::function<void()>& work) {
  Run([&] {
    SQLite::Transaction transaction(*database_);
    work();
    transaction.commit();
  });
}

std::vector<CaseInfo> Catalogue::Cases() const {
  return Query(
      "SELECT case_name, count(*), sum((SELECT count(*) FROM uses WHERE file = files.id)), "
      "max(added) FROM files GROUP BY case_name ORDER BY min(id)",
      [](Row& row) {
        return CaseInfo{Text(row, 0), row.getColumn(1).getInt64(), row.getColumn(2).getInt64(),
                        Text(row, 3)};
      });
}

bool Catalogue::HasCase(const std::string& name) const {
  return !Query("SELECT 1 FROM files WHERE case_name = ? LIMIT 1", FirstText, name).empty();
}

std::optional<std::string> Catalogue::ErrorOf(const ArchivedFile& file) const {
  const auto found = Query(std::string("SELECT error FROM files ") + kSameFile, FirstText,
                           file.case_name, file.sha256, file.path.filename().string());
  return found.empty() ? std::nullopt : std::optional(found[0]);
}

std::vector<std::string> Catalogue::PicturesOf(const ArchivedFile& file) const {
  return Query(std::string("SELECT digest FROM uses JOIN files ON file = files.id ") + kSameFile,
               FirstText, file.case_name, file.sha256, file.path.filename().string());
}

std::int64_t Catalogue::FilesNotWhole() const {
  return Run([&] {
    return database_->execAndGet("SELECT count(*) FROM files WHERE error <> ''").getInt64();
  });
}

std::int64_t Catalogue::Pictures() const {
  return Run([&] { return database_->execAndGet("SELECT count(*) FROM pictures").getInt64(); });
}

std::optional<StoredPicture> Catalogue::PictureOf(const std::string& digest) const {
  const auto found = Query("SELECT * FROM pictures WHERE digest = ?", StoredPictureOf, digest);
  return found.empty() ? std::nullopt : std::optional(found[0]);
}

void Catalogue::ForAllPictures(
    const std::function<void(const std::vector<StoredPicture>&)>& work) const {
  const auto after = [&](const std::string& digest) {
    return Query("SELECT * FROM pictures WHERE digest > ? ORDER BY digest LIMIT 256",
                 StoredPictureOf, digest);
  };
  for (auto some = after(""); !some.empty(); some = after(some.back().digest)) work(some);
}

std::vector<PictureInfo> Catalogue::UsesOf(const std::string& digest) const {
  return Query(std::string(kUses) + "WHERE digest = ? ORDER BY uses.rowid", UseIn, digest);
}

std::vector<PictureInfo> Catalogue::UsesOfCase(const std::string& name) const {
  return Query(std::string(kUses) + "WHERE case_name = ? ORDER BY uses.rowid", UseIn, name);
}

std::vector<ArchivedFile> Catalogue::Files() const {
  return Query("SELECT case_name, sha256 FROM files", [](Row& row) {
    return ArchivedFile{.case_name = Text(row, 0), .sha256 = Text(row, 1)};
  });
}

std::set<std::string> Catalogue::PicturesOnlyOf(const std::string& case_name) const {
  const std::vector<std::string> digests = Query(
      "SELECT digest FROM uses AS own JOIN files ON own.file = files.id WHERE case_name = ?1 AND "
      "NOT EXISTS (SELECT 1 FROM uses JOIN files AS other ON file = other.id WHERE digest = "
      "own.digest AND other.case_name <> ?1)",
      FirstText, case_name);
  return {digests.begin(), digests.end()};
}

std::vector<SegmentInfo> Catalogue::Segments() const {
  return Query("SELECT * FROM segments ORDER BY rowid", [](Row& row) {
    return SegmentInfo{fs::path(Text(row, 0)).filename(), row.getColumn(1).getUInt(),
                       StoredVersion(Text(row, 2))};
  });
}

std::vector<std::string> Catalogue::Faults() const {
  std::vector<std::string> faults = Query("PRAGMA integrity_check", FirstText);
  std::erase(faults, "ok");
  faults.insert(faults.end(), Query("PRAGMA foreign_key_check", FirstText).size(),
                "a use names a file or a picture that is missing");
  Query(std::string(kUses), [&](Row& row) {
    const bool is_sound = ChecksumOf(FileOf(row), Text(row, 3)) == row.getColumn(4).getInt64();
    if (!is_sound) faults.push_back("the entry for a picture of " + Text(row, 1) + " has changed");
    return is_sound;
  });
  return faults;
}

void Catalogue::PutPicture(const StoredPicture& picture) {
  Execute("INSERT OR REPLACE INTO pictures VALUES (?, ?, ?)", picture.digest, picture.checksum,
          Stored(picture.pieces).dump());
}

void Catalogue::AddFile(const ArchivedFile& file, const std::vector<PictureInfo>& uses) {
  const std::scoped_lock lock(mutex_);
  Execute("INSERT INTO files (case_name, sha256, name, path, error) VALUES (?, ?, ?, ?, ?)",
          file.case_name, file.sha256, file.path.filename().string(), file.path.string(),
          file.error);
  const std::int64_t id = database_->getLastInsertRowid();
  for (const PictureInfo& use : uses) {
    Json json = Stored(use);
    json.erase("recipe");
    const std::string details = json.dump(-1, ' ', false, Json::error_handler_t::replace);
    Execute("INSERT INTO uses VALUES (?, ?, ?, ?)", id, use.digest, details,
            ChecksumOf(file, details));
  }
}

void Catalogue::RemoveCase(const std::string& name) {
  for (const std::string& digest : PicturesOnlyOf(name))
    Execute("DELETE FROM pictures WHERE digest = ?", digest);
  Execute("DELETE FROM uses WHERE file IN (SELECT id FROM files WHERE case_name = ?)", name);
  Execute("DELETE FROM files WHERE case_name = ?", name);
}

void Catalogue::SetSegments(const std::vector<SegmentInfo>& segments) {
  Execute("DELETE FROM segments");
  for (const SegmentInfo& segment : segments)
    Execute("INSERT INTO segments VALUES (?, ?, ?)", segment.name, std::int64_t{segment.checksum},
            std::to_string(segment.version));
}

void Catalogue::Scrub() { Execute("VACUUM"); }

}  // namespace copymove
