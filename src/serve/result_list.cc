#include "src/serve/result_list.h"

#include <algorithm>
#include <chrono>

#include "src/base/files.h"
#include "src/base/json.h"
#include "src/base/text.h"

namespace copymove {
namespace {

// Empty if the file is not one of the program's records.
std::optional<ListedResult> Summarise(const fs::path& path, const fs::path& report) {
  try {
    const Json record = ParseStored(ReadFile(path));
    const bool is_screening = record.contains("matches");
    const Json inputs =
        is_screening ? record.at("inputs") : Json::array({record.at("input").at("path")});
    const fs::path first = inputs.at(0).get<std::string>();
    std::vector<std::string> digests;
    for (const Json& file : FilesIn(record)) digests.push_back(file.at("sha256"));
    return ListedResult{
        .record = path,
        .name =
            AndMore((first.has_filename() ? first : first.parent_path()).filename(), inputs.size()),
        .is_screening = is_screening,
        .tally = {record, path.parent_path(), ReadFile(report)},
        .case_name = ScreeningIn(record).at("settings").value("case", ""),
        .digests = digests};
  } catch (const std::exception&) {
    return std::nullopt;
  }
}

}  // namespace

const Json& ScreeningIn(const Json& record) {
  return record.contains("archive") ? record["archive"] : record;
}

Json FilesIn(const Json& record) {
  Json files = Json::array();
  for (const Json& file : record.contains("input") ? Json::array({record["input"]})
                                                   : record.value("files", record.at("images"))) {
    if (!file.contains("archive")) files.push_back(file);
  }
  return files;
}

std::string ResultList::IdOf(const fs::path& report) const {
  return Sha256(report.lexically_relative(folder_).string()).substr(0, 24);
}

void ResultList::Visit(const fs::path& record, std::vector<ListedResult>& results) {
  std::error_code absent;
  fs::path report = fs::path(record).replace_extension(".html");
  // An image may be named "screen" too.
  if (record.filename() == "screen.json" && !fs::exists(report, absent))
    report.replace_filename("index.html");
  // A link could lead out of the folder.
  const auto is_plain = [&](const fs::path& path) {
    return fs::is_regular_file(fs::symlink_status(path, absent));
  };
  if (record.extension() != ".json" || !is_plain(record) || !is_plain(report)) return;
  const fs::file_time_type time = fs::last_write_time(record, absent);
  if (!known_.contains(record) || known_[record].first != time)
    known_[record] = {time, Summarise(record, report)};
  if (const std::optional<ListedResult>& known = known_[record].second) {
    ListedResult& result = results.emplace_back(*known);
    result.id = IdOf(report);
    result.report = report;
    result.time = std::chrono::duration_cast<std::chrono::seconds>(
                      std::chrono::file_clock::to_sys(time).time_since_epoch())
                      .count();
  }
}

std::vector<ListedResult> ResultList::List() {
  const std::scoped_lock lock(reading_);
  std::vector<ListedResult> results;
  std::error_code unlisted;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder_, unlisted)) {
    Visit(entry.path(), results);
    if (!fs::is_directory(entry.symlink_status(unlisted))) continue;
    for (const fs::directory_entry& inner : fs::directory_iterator(entry.path(), unlisted))
      Visit(inner.path(), results);
  }
  std::ranges::sort(results, std::greater(),
                    [&](const ListedResult& result) { return known_[result.record].first; });
  return results;
}

std::optional<ListedResult> ResultList::Find(const std::string& id) {
  const std::vector<ListedResult> results = List();
  const auto found = std::ranges::find(results, id, &ListedResult::id);
  return found == results.end() ? std::nullopt : std::optional(*found);
}

}  // namespace copymove
