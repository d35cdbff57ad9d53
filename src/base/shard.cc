#include "src/base/shard.h"

#include "src/base/files.h"

namespace copymove {

bool Shard::Holds(const fs::path& relative) const {
  return std::stoull(Sha256(relative.generic_string()).substr(0, 15), nullptr, 16) % count ==
         static_cast<unsigned>(index);
}

std::string Shard::Text() const { return std::to_string(index) + "/" + std::to_string(count); }

std::string SubmissionMark(const fs::path& folder) {
  std::error_code absent;
  return fs::exists(folder / ".submission", absent) ? Sha256(ReadFile(folder / ".submission")) : "";
}

}  // namespace copymove
