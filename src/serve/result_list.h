// The finished results in the output folder. Requests name them by an id, and never by a path.
#pragma once

#include <map>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "src/base/errors.h"

namespace copymove {

struct ListedResult {
  std::string id;
  fs::path report;
  fs::path record;
  std::string name;
  bool is_screening = false;
  std::string finding;
  std::string case_name;
  std::int64_t time = 0;  // In seconds since 1970.
};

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
