// A ZIP archive in memory, through libzip. Nothing is unpacked to disk.
#pragma once

#include <zip.h>

#include <memory>
#include <string>
#include <vector>

namespace copymove {

// Each call throws std::exception with the cause, which names `what` it is.
class ZipFile {
 public:
  // The bytes must outlive it.
  ZipFile(const std::string& bytes, std::string what);

  // Of its files, in order.
  [[nodiscard]] std::vector<std::string> Names() const;
  [[nodiscard]] bool Has(const std::string& part) const;
  // The size that the archive declares is not trusted.
  [[nodiscard]] std::string Unpack(const std::string& part, std::int64_t limit) const;

 private:
  std::string what_;
  std::unique_ptr<zip_t, void (*)(zip_t*)> zip_{nullptr, zip_discard};
};

}  // namespace copymove
