#include "src/serve/results.h"

#include <mutex>

#include "src/base/files.h"
#include "src/base/shard.h"
#include "src/reading/input.h"
#include "src/report/marks.h"
#include "src/report/outputs.h"
#include "src/screen/dropped.h"
#include "src/serve/queue.h"
#include "src/serve/uploads.h"

namespace copymove {
namespace {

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
  const std::string report = ReadFile(result.report);
  return WithMarks(report, ReadMarks(MarksPath(result.report.parent_path(), report)));
}

void ChangeMarks(const ListedResult& result, const Json& change) {
  static std::mutex changing;
  const std::scoped_lock lock(changing);
  const fs::path path = MarksPath(result.report.parent_path(), ReadFile(result.report));
  Json marks = ReadMarks(path);
  marks.merge_patch(change);
  marks["schema"] = kSchema;
  WriteFile(path, JsonText(marks));
}

std::vector<fs::path> InputsOf(const ListedResult& result) {
  const Json record = ParseStored(ReadFile(result.record));
  std::vector<fs::path> inputs;
  for (const Json& file : FilesIn(record)) {
    if (file.at("sha256") != "") inputs.push_back(FindInput(file, result.record.parent_path()));
  }
  return inputs;
}

std::vector<fs::path> CopyInputs(const std::vector<fs::path>& inputs, const fs::path& folder) {
  std::vector<fs::path> copies;
  for (const fs::path& input : inputs) {
    const fs::path copy = UploadPath(folder, input.filename(), copies);
    PrepareFolder(copy.parent_path());
    WithFileContext(input, [&] { fs::copy(input, copy, fs::copy_options::recursive); });
    copies.push_back(copy);
  }
  return copies;
}

std::vector<std::string> LeftOutOf(const ListedResult& result) {
  const Json record = ParseStored(ReadFile(result.record));
  std::vector<std::string> lines;
  for (const auto& [list, key] : {std::pair("errors", "error"), {"skipped", "reason"}}) {
    for (const Json& file : record.value(list, Json::array())) {
      const fs::path path = file.at("path").get<std::string>();
      if (!IsHousekeeping({path})) lines.push_back(PlainMessage({path, file.at(key)}));
    }
  }
  return lines;
}

void DeleteResult(const ListedResult& result, const fs::path& root) {
  const fs::path folder = result.record.parent_path();
  WithFileContext(result.report, [&] {
    if (folder != root && IsJobFolder(folder)) {
      fs::remove(result.record);
      fs::remove_all(folder);
      return;
    }
    fs::remove(MarksPath(result.report.parent_path(), ReadFile(result.report)));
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
