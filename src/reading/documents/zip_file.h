// A ZIP archive in memory, through libzip.
#pragma once

#include <zip.h>

#include "src/reading/documents/bundle.h"

namespace copymove {

class ZipFile final : public Bundle {
 public:
  // The bytes must outlive it. Errors name `what` it is.
  ZipFile(const std::string& bytes, std::string what);

  [[nodiscard]] std::vector<std::string> Names() const override;
  [[nodiscard]] bool Has(const std::string& part) const;
  [[nodiscard]] std::string Unpack(const std::string& part, std::int64_t limit) const override;

 private:
  std::string what_;
  std::unique_ptr<zip_t, void (*)(zip_t*)> zip_{nullptr, zip_discard};
};

}  // namespace copymove
