// Files that are packed in one. Nothing is unpacked to disk.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "src/base/errors.h"

namespace copymove {

// Each call throws std::exception with the cause.
class Bundle {
 public:
  virtual ~Bundle() = default;

  // Of its files, in order.
  [[nodiscard]] virtual std::vector<std::string> Names() const = 0;
  // The size that the bundle declares is not trusted.
  [[nodiscard]] virtual std::string Unpack(const std::string& part, std::int64_t limit) const = 0;
};

// The bytes must outlive both.
std::unique_ptr<Bundle> OpenZip(const std::string& bytes);
// A TAR, compressed by gzip or not at all.
std::unique_ptr<Bundle> OpenTar(const std::string& bytes);
// That of a published paper.
std::unique_ptr<Bundle> OpenFolder(const fs::path& folder);

}  // namespace copymove
