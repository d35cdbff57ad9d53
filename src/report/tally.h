// What a list of results says of each, and ranks it by.
#pragma once

#include <optional>

#include "src/base/errors.h"
#include "src/base/json.h"

namespace copymove {

class FindingTally {
 public:
  FindingTally() = default;
  // Of an image or a screening, whose report lies in the folder.
  FindingTally(const Json& record, const fs::path& folder, const std::string& report);

  // With the marks as they are now. docs/formats.md has the keys.
  [[nodiscard]] Json Record() const;

 private:
  void Count(const Json& record);

  std::optional<double> evidence_;
  std::size_t within_ = 0;
  std::size_t with_archive_ = 0;
  std::size_t with_other_cases_ = 0;
  std::string finding_;
  std::vector<std::string> labels_;
  fs::path marks_;
};

}  // namespace copymove
