#include "src/base/memory.h"

#include <malloc.h>
#include <sys/resource.h>

#include <algorithm>
#include <array>
#include <fstream>
#include <limits>
#include <optional>
#include <sstream>

#include "ann/large_buffer.h"

namespace copymove {
namespace {

constexpr std::int64_t kUnlimited = std::numeric_limits<std::int64_t>::max();

// The number on the line that starts with `key`.
std::optional<std::int64_t> Number(const fs::path& file, const std::string& key = "") {
  std::ifstream in(file);
  for (std::string line; std::getline(in, line);) {
    std::int64_t value = 0;
    if (line.starts_with(key) && std::istringstream(line.substr(key.size())) >> value) return value;
  }
  return std::nullopt;
}

// What a group and the groups above it leave. Cached files count as free: they give way.
std::int64_t GroupHeadroom(const fs::path& mount, fs::path group, bool version_one) {
  std::int64_t least = kUnlimited;
  for (;; group = group.parent_path()) {
    const fs::path folder = mount / group;
    if (const auto limit =
            Number(folder / (version_one ? "memory.limit_in_bytes" : "memory.max"))) {
      const std::string prefix = version_one ? "total_" : "";
      const std::int64_t used =
          Number(folder / (version_one ? "memory.usage_in_bytes" : "memory.current")).value_or(0) -
          Number(folder / "memory.stat", prefix + "inactive_file ").value_or(0) -
          Number(folder / "memory.stat", prefix + "active_file ").value_or(0);
      least = std::min(least, *limit - std::max<std::int64_t>(used, 0));
    }
    if (group.empty()) return least;
  }
}

}  // namespace

void TuneHeap() {
#ifdef __GLIBC__
  constexpr int kLargestKept = 32 << 20;
  mallopt(M_MMAP_THRESHOLD, kLargestKept);
  mallopt(M_TRIM_THRESHOLD, 2 * kLargestKept);
  // The advice stays on the addresses once these are freed. No page is touched.
  std::array<LargeBuffer<char>, 2> first;
  for (LargeBuffer<char>& buffer : first) buffer.reserve(kLargestKept - (1 << 20));
#endif
}

std::int64_t AvailableMemory(const fs::path& root) {
  const auto machine = Number(root / "proc/meminfo", "MemAvailable:");
  std::int64_t least = machine ? *machine * 1024 : kUnlimited;

  std::ifstream groups(root / "proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const bool version_one = line.find(":memory:") != std::string::npos;
    if (!version_one && !line.starts_with("0::")) continue;
    least = std::min(least, GroupHeadroom(root / "sys/fs/cgroup" / (version_one ? "memory" : ""),
                                          line.substr(line.find('/') + 1), version_one));
  }

  for (const auto& [resource, key] : {std::pair{RLIMIT_AS, "VmSize:"}, {RLIMIT_DATA, "VmData:"}}) {
    if (rlimit limit{}; getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
      const std::int64_t used = Number(root / "proc/self/status", key).value_or(0) * 1024;
      least = std::min(least, static_cast<std::int64_t>(limit.rlim_cur) - used);
    }
  }
  return std::max<std::int64_t>(least, 0);
}

}  // namespace copymove
