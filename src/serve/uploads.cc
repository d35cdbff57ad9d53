#include "src/serve/uploads.h"

#include <algorithm>
#include <utility>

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

fs::path UploadPath(const fs::path& folder, const fs::path& name,
                    const std::vector<fs::path>& taken) {
  const bool is_taken = std::ranges::count(taken, folder / "files" / name) > 0;
  return folder / (is_taken ? "files-" + std::to_string(taken.size()) : "files") / name;
}

void ReceiveFiles(const httplib::ContentReader& read, const fs::path& folder, ScreenJob& job) {
  std::vector<fs::path> files;
  std::string bytes;
  const auto store = [&] {
    if (files.empty()) return;
    PrepareFolder(files.back().parent_path());
    WriteFile(files.back(), std::exchange(bytes, {}));
  };
  // The type of a part has another name from cpp-httplib 0.23 on.
  const auto begin = [&](const auto& part) {
    store();
    if (files.size() == kMaxUploadFiles)
      throw Refusal(413, "That is more than " + Counted(kMaxUploadFiles, "file") +
                             ". Put them in one ZIP file.");
    files.push_back(UploadPath(folder, WithRoomForSuffix(PlainName(part.filename)), files));
    (part.name == "original" ? job.originals : job.inputs).push_back(files.back());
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
