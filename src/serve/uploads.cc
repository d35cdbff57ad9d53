#include "src/serve/uploads.h"

#include <algorithm>

#include "src/base/files.h"
#include "src/base/text.h"

namespace copymove {
namespace {

// The sender's name for a file, made into one that cannot leave its folder.
std::string PlainName(const std::string& sent) {
  std::string name = FromUrlPath(sent);
  name.erase(0, name.find_last_of("/\\") + 1);
  std::ranges::replace(name, '\0', '_');
  return name.find_first_not_of('.') == std::string::npos ? "file" : name;
}

}  // namespace

void ReceiveFiles(const httplib::ContentReader& read, Job& job) {
  std::string bytes;
  const auto store = [&] {
    if (job.inputs.empty()) return;
    PrepareFolder(job.inputs.back().parent_path());
    WriteFile(job.inputs.back(), std::exchange(bytes, {}));
  };
  // The type of a part has another name from cpp-httplib 0.23 on.
  const auto begin = [&](const auto& part) {
    store();
    if (job.inputs.size() == kMaxUploadFiles)
      throw Refusal(413, "That is more than " + Counted(kMaxUploadFiles, "file") +
                             ". The command copymove screen takes any number.");
    const fs::path name = WithRoomForSuffix(PlainName(part.filename));
    fs::path path = job.folder / "files" / name;
    if (std::ranges::count(job.inputs, path) > 0)
      path = job.folder / ("files-" + std::to_string(job.inputs.size())) / name;
    job.inputs.push_back(path);
    return true;
  };
  const auto append = [&](const char* data, std::size_t size) {
    bytes.append(data, size);
    return true;
  };
  if (!read(begin, append) || job.inputs.empty())
    throw Refusal(400, "The upload was cut short, or held no file.");
  store();
}

}  // namespace copymove
