#include "src/base/shard.h"

#include <chrono>
#include <regex>

#include "src/base/files.h"

namespace copymove {

bool Shard::Holds(const fs::path& relative) const {
  return std::stoull(Sha256(relative.generic_string()).substr(0, 15), nullptr, 16) % count ==
         static_cast<unsigned>(index);
}

std::string Shard::Text() const { return std::to_string(index) + "/" + std::to_string(count); }

std::map<fs::path, Shard> FindShardFiles(const fs::path& folder, const std::string& extension) {
  static const std::regex pattern(R"(shard-(\d{1,6})-of-(\d{1,6}))");
  std::map<fs::path, Shard> found;
  std::error_code unlisted;
  for (const fs::directory_entry& file : fs::directory_iterator(folder, unlisted)) {
    const std::string stem = file.path().stem().string();
    if (std::smatch parts;
        file.path().extension() == extension && std::regex_match(stem, parts, pattern)) {
      found[file.path()] = {std::stoi(parts.str(1)), std::stoi(parts.str(2))};
    }
  }
  return found;
}

void WriteShardFile(const fs::path& folder, const Shard& shard, const std::string& extension,
                    std::string bytes) {
  for (const auto& [path, other] : FindShardFiles(folder, extension)) {
    if (other.count != shard.count) fs::remove(path);
  }
  WriteFile(folder / ("shard-" + std::to_string(shard.index) + "-of-" +
                      std::to_string(shard.count) + extension),
            std::move(bytes));
}

std::string SubmissionMark(const fs::path& folder) {
  std::error_code absent;
  return fs::exists(folder / ".submission", absent) ? Sha256(ReadFile(folder / ".submission")) : "";
}

std::int64_t StartTime() {
  return std::chrono::system_clock::now().time_since_epoch() / std::chrono::microseconds(1);
}

}  // namespace copymove
