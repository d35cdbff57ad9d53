// The finished results in the output folder. Requests name them by an id, and never by a path.
#pragma once

#include <map>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "src/report/tally.h"

namespace copymove {

struct ListedResult {
  std::string id;
  fs::path report;
  fs::path record;
  std::string name;
  bool is_screening = false;
  FindingTally tally;
  std::string case_name;
  std::vector<std::string> digests;  // Of its files. One that was not read has an empty one.
  std::int64_t time = 0;             // In seconds since 1970.
};

// That of an image's comparison with the archive, if it has one. Else the record itself.
const Json& ScreeningIn(const Json& record);
const Json& ScreeningIn(Json&& record) = delete;
// Its inputs, each with `path` and `sha256`.
Json FilesIn(const Json& record);

class ResultList {
 public:
  explicit ResultList(fs::path folder) : folder_(std::move(folder)) {}

  // Those in the folder and in its direct subfolders, the newest first.
  std::vector<ListedResult> List();
  std::optional<ListedResult> Find(const std::string& id);
  [[nodiscard]] std::string IdOf(const fs::path& report) const;

 private:
  void Visit(const fs::path& record, std::vector<ListedResult>& results);

  fs::path folder_;
  std::mutex reading_;
  std::map<fs::path, std::pair<fs::file_time_type, std::optional<ListedResult>>>
      known_;  // By record.
};

}  // namespace copymove
