#include "src/store/catalogue.h"

#include <SQLiteCpp/SQLiteCpp.h>
#include <SQLiteCpp/VariadicBind.h>
#include <sqlite3.h>
#include <zlib.h>

#include "src/base/files.h"
#include "src/dataset/inventory.h"
#include "src/report/record.h"

namespace copymove {
namespace {

constexpr int kArchiveVersion = 1;
// A reader waits this long for a transaction to end, and a writer for a reader.
constexpr int kPatienceMilliseconds = 3'600'000;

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

constexpr std::string_view kUses =
    "SELECT case_name, path, sha256, details, checksum FROM uses JOIN files ON file = files.id ";

using Row = SQLite::Statement;

// Calls `take` for each row of the result.
template <class Take, class... Values>
void ForEachRow(SQLite::Database& database, const std::string& query, const Take& take,
                const Values&... values) {
  Row row(database, query);
  if constexpr (sizeof...(values) > 0) SQLite::bind(row, values...);
  while (row.executeStep()) take(row);
}

template <class... Values>
void Execute(SQLite::Database& database, const std::string& query, const Values&... values) {
  ForEachRow(
      database, query, [](Row&) {}, values...);
}

std::string Text(Row& row, int column) { return row.getColumn(column).getString(); }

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
auto Guarded(const fs::path& path, const Work& work) {
  try {
    return work();
  } catch (const SQLite::Exception& error) {
    if (error.getErrorCode() == SQLITE_FULL) throw DiskFull(path, error.what());
    if (error.getExtendedErrorCode() == SQLITE_READONLY_ROLLBACK)
      throw FileError(path, "a change to it was cut off; open it once where it can be written");
    throw FileError(path, error.what());
  } catch (const Json::exception&) {
    throw FileError(path, "is damaged");
  }
}

}  // namespace

template <class Work>
auto Catalogue::Run(const Work& work) const {
  const std::scoped_lock lock(mutex_);
  return Guarded(path_, work);
}

bool IsArchive(const fs::path& folder) {
  std::error_code absent;
  return fs::exists(folder / kCatalogueName, absent);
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

Catalogue::Catalogue(const fs::path& folder) : path_(folder / kCatalogueName) {
  if (!IsArchive(folder))
    throw FileError(folder, "is not an archive; copymove archive add makes one");
  Run([&] {
    // An absolute path cannot be taken for a URI. SQLite opens a protected file for reading alone.
    database_ = std::make_unique<SQLite::Database>(fs::absolute(path_).string(),
                                                   SQLite::OPEN_READWRITE, kPatienceMilliseconds);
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
  std::vector<CaseInfo> cases;
  Run([&] {
    ForEachRow(*database_,
               "SELECT case_name, count(*), sum((SELECT count(*) FROM uses WHERE file = "
               "files.id)), max(added) FROM files GROUP BY case_name ORDER BY min(id)",
               [&](Row& row) {
                 cases.push_back({Text(row, 0), row.getColumn(1).getInt64(),
                                  row.getColumn(2).getInt64(), Text(row, 3)});
               });
  });
  return cases;
}

bool Catalogue::HasCase(const std::string& name) const {
  bool found = false;
  Run([&] {
    ForEachRow(
        *database_, "SELECT 1 FROM files WHERE case_name = ? LIMIT 1", [&](Row&) { found = true; },
        name);
  });
  return found;
}

std::optional<ArchivedFile> Catalogue::Find(const ArchivedFile& file) const {
  std::optional<ArchivedFile> found;
  Run([&] {
    ForEachRow(
        *database_,
        "SELECT case_name, path, sha256, error FROM files WHERE case_name = ? AND sha256 = ? AND "
        "name = ?",
        [&](Row& row) { found.emplace(FileOf(row)).error = Text(row, 3); }, file.case_name,
        file.sha256, file.path.filename().string());
  });
  return found;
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
  std::optional<StoredPicture> found;
  Run([&] {
    ForEachRow(
        *database_, "SELECT * FROM pictures WHERE digest = ?",
        [&](Row& row) { found = StoredPictureOf(row); }, digest);
  });
  return found;
}

std::vector<StoredPicture> Catalogue::PicturesAfter(const std::string& digest) const {
  std::vector<StoredPicture> pictures;
  Run([&] {
    ForEachRow(
        *database_, "SELECT * FROM pictures WHERE digest > ? ORDER BY digest LIMIT 256",
        [&](Row& row) { pictures.push_back(StoredPictureOf(row)); }, digest);
  });
  return pictures;
}

std::vector<PictureInfo> Catalogue::UsesOf(const std::string& digest) const {
  std::vector<PictureInfo> uses;
  const auto take = [&](Row& row) {
    const Json details = Json::parse(Text(row, 3));
    const ArchivedFile file = FileOf(row);
    uses.push_back({file.path,
                    file.sha256,
                    OriginOf(details),
                    {details.at("width"), details.at("height")},
                    details.at("format"),
                    {},
                    ReadPanels(details.at("panels")),
                    digest,
                    file.case_name});
  };
  Run([&] {
    ForEachRow(*database_, std::string(kUses) + "WHERE digest = ? ORDER BY uses.rowid", take,
               digest);
  });
  return uses;
}

std::set<std::string> Catalogue::PicturesOnlyOf(const std::string& case_name) const {
  std::set<std::string> digests;
  Run([&] {
    ForEachRow(
        *database_,
        "SELECT digest FROM uses AS own JOIN files ON own.file = files.id WHERE case_name = ?1 AND "
        "NOT EXISTS ("
        "SELECT 1 FROM uses JOIN files AS other ON file = other.id WHERE digest = own.digest AND "
        "other.case_name <> ?1)",
        [&](Row& row) { digests.insert(Text(row, 0)); }, case_name);
  });
  return digests;
}

std::vector<SegmentInfo> Catalogue::Segments() const {
  std::vector<SegmentInfo> segments;
  Run([&] {
    ForEachRow(*database_, "SELECT * FROM segments ORDER BY rowid", [&](Row& row) {
      segments.push_back(
          {fs::path(Text(row, 0)).filename(), row.getColumn(1).getUInt(), Text(row, 2)});
    });
  });
  return segments;
}

std::vector<std::string> Catalogue::Faults() const {
  std::vector<std::string> faults;
  Run([&] {
    ForEachRow(*database_, "PRAGMA integrity_check", [&](Row& row) {
      if (Text(row, 0) != "ok") faults.push_back(Text(row, 0));
    });
    ForEachRow(*database_, "PRAGMA foreign_key_check", [&](Row&) {
      faults.emplace_back("a use names a file or a picture that is missing");
    });
    ForEachRow(*database_, std::string(kUses), [&](Row& row) {
      if (ChecksumOf(FileOf(row), Text(row, 3)) != row.getColumn(4).getInt64())
        faults.push_back("the entry for a picture of " + Text(row, 1) + " has changed");
    });
  });
  return faults;
}

void Catalogue::AddPicture(const StoredPicture& picture) {
  Run([&] {
    Execute(*database_, "INSERT INTO pictures VALUES (?, ?, ?)", picture.digest, picture.checksum,
            Stored(picture.pieces).dump());
  });
}

void Catalogue::AddFile(const ArchivedFile& file, const std::vector<PictureInfo>& uses) {
  Run([&] {
    Execute(*database_,
            "INSERT INTO files (case_name, sha256, name, path, error) VALUES (?, ?, ?, ?, ?)",
            file.case_name, file.sha256, file.path.filename().string(), file.path.string(),
            file.error);
    const std::int64_t id = database_->getLastInsertRowid();
    for (const PictureInfo& use : uses) {
      Json json = Stored(use.origin);
      json.erase("recipe");
      json.update({{"width", use.size.width},
                   {"height", use.size.height},
                   {"format", use.format},
                   {"panels", PanelsRecord(use.panels)}});
      const std::string details = json.dump(-1, ' ', false, Json::error_handler_t::replace);
      Execute(*database_, "INSERT INTO uses VALUES (?, ?, ?, ?)", id, use.digest, details,
              ChecksumOf(file, details));
    }
  });
}

void Catalogue::RemoveCase(const std::string& name) {
  Run([&] {
    for (const std::string& digest : PicturesOnlyOf(name))
      Execute(*database_, "DELETE FROM pictures WHERE digest = ?", digest);
    Execute(*database_, "DELETE FROM uses WHERE file IN (SELECT id FROM files WHERE case_name = ?)",
            name);
    Execute(*database_, "DELETE FROM files WHERE case_name = ?", name);
  });
}

void Catalogue::SetSegments(const std::vector<SegmentInfo>& segments) {
  Run([&] {
    Execute(*database_, "DELETE FROM segments");
    for (const SegmentInfo& segment : segments)
      Execute(*database_, "INSERT INTO segments VALUES (?, ?, ?)", segment.name,
              std::int64_t{segment.checksum}, segment.method);
  });
}

void Catalogue::Scrub() {
  Run([&] { database_->exec("VACUUM"); });
}

}  // namespace copymove
