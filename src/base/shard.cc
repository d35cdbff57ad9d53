#include "src/base/shard.h"

#include <chrono>
#include <regex>
#include <set>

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

std::string ShardGap::Text() const {
  return "shard " + shard.Text() + (staleness.empty() ? " is missing" : " is stale: " + staleness);
}

std::vector<ShardGap> FindGaps(std::span<const ShardRun> runs, const ShardRun& current) {
  std::vector<ShardGap> gaps;
  // Folders that were copied together can hold shards of several splits.
  std::map<int, std::set<int>> present = {{current.shard.count, {}}};
  for (const ShardRun& run : runs) present[run.shard.count].insert(run.shard.index);
  for (const auto& [count, indices] : present) {
    for (int index = 0; index < count; ++index) {
      if (!indices.contains(index)) gaps.push_back({{index, count}});
    }
  }
  for (const ShardRun& run : runs) {
    if (run.submission != current.submission) {
      gaps.push_back({run.shard, "it has not run since the job was last submitted"});
    } else if (run.plan != current.plan) {
      gaps.push_back({run.shard, "files, options or the version changed after it ran"});
    } else if (!current.settings.empty() && run.settings != current.settings) {
      gaps.push_back(
          {run.shard, "it ran with other settings or another version than the latest shard"});
    }
  }
  return gaps;
}

std::int64_t StartTime() {
  return std::chrono::system_clock::now().time_since_epoch() / std::chrono::microseconds(1);
}

}  // namespace copymove
