#include "src/serve/results.h"

#include <mutex>

#include "src/base/files.h"
#include "src/base/shard.h"
#include "src/reading/input.h"
#include "src/report/outputs.h"
#include "src/screen/screening.h"
#include "src/serve/queue.h"

namespace copymove {
namespace {

constexpr std::string_view kMarksElement = R"(<script type="application/json" id="marks">)";

// Named by the report's content, since another analysis numbers its pairs otherwise.
fs::path MarksPath(const ListedResult& result, const std::string& report) {
  return result.report.parent_path() / (Sha256(report).substr(0, 24) + ".marks");
}

Json ReadMarks(const fs::path& path) {
  if (std::error_code absent; !fs::exists(path, absent)) return Json::object();
  return WithFileContext(path, [&] { return ParseStored(ReadFile(path)); });
}

fs::path FindInput(const Json& file, const fs::path& folder) {
  const fs::path stored = file.at("path").get<std::string>();
  // An upload lies two folders below the root, in this job's folder or an earlier one's.
  const fs::path in_job = stored.parent_path().filename() / stored.filename();
  for (const fs::path& path :
       {folder / in_job,
        folder.parent_path() / stored.parent_path().parent_path().filename() / in_job, stored}) {
    if (std::error_code absent;
        fs::exists(path, absent) && file.at("sha256") == Sha256(ReadInput(path, path).bytes))
      return path;
  }
  throw FileError(stored, "has moved or changed since it was analysed");
}

}  // namespace

std::string MarkedReport(const ListedResult& result) {
  std::string report = ReadFile(result.report);
  const Json marks = ReadMarks(MarksPath(result, report));
  if (const std::size_t at = report.find(kMarksElement); at != std::string::npos && !marks.empty())
    report.replace(at + kMarksElement.size(), std::string_view("{}").size(), JsonForScript(marks));
  return report;
}

void ChangeMarks(const ListedResult& result, const Json& change) {
  static std::mutex changing;
  const std::scoped_lock lock(changing);
  const fs::path path = MarksPath(result, ReadFile(result.report));
  Json marks = ReadMarks(path);
  marks.merge_patch(change);
  marks["schema"] = kSchema;
  WriteFile(path, JsonText(marks));
}

std::vector<fs::path> InputsOf(const ListedResult& result) {
  const Json record = ParseStored(ReadFile(result.record));
  const Json files = !result.is_screening ? Json::array({record.at("input")})
                                          : record.value("files", record.at("images"));
  std::vector<fs::path> inputs;
  for (const Json& file : files) {
    if (!file.contains("archive") && file.at("sha256") != "")
      inputs.push_back(FindInput(file, result.record.parent_path()));
  }
  return inputs;
}

void DeleteResult(const ListedResult& result, const fs::path& root) {
  const fs::path folder = result.record.parent_path();
  WithFileContext(result.report, [&] {
    if (folder != root && IsJobFolder(folder)) {
      fs::remove(result.record);
      fs::remove_all(folder);
      return;
    }
    fs::remove(MarksPath(result, ReadFile(result.report)));
    if (!result.is_screening) {
      for (int output = static_cast<int>(Output::kJson); output >= 0; --output)
        fs::remove(
            OutputPath(fs::path(result.record).replace_extension(), static_cast<Output>(output)));
      return;
    }
    for (const char* name : kScreeningFiles) fs::remove(folder / name);
    for (const auto& [path, shard] : FindShardFiles(folder, kScreeningShard)) fs::remove(path);
    for (const char* name : {"index", "checked"}) fs::remove_all(folder / name);
  });
}

}  // namespace copymove
