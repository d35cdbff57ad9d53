// A paper's folder, read as its package would be.
#include "src/base/files.h"
#include "src/reading/documents/document.h"
#include "src/reading/input.h"

namespace copymove {
namespace {

class FolderBundle final : public Bundle {
 public:
  explicit FolderBundle(fs::path folder) : folder_(std::move(folder)) {}

  [[nodiscard]] std::vector<std::string> Names() const override { return names_; }

  [[nodiscard]] std::string Unpack(const std::string& part, std::int64_t limit) const override {
    if (!fs::is_regular_file(folder_ / part) || fs::is_empty(folder_ / part)) return "";
    RequireWithin(static_cast<std::int64_t>(fs::file_size(folder_ / part)), limit,
                  "bytes in one file");
    return ReadFile(folder_ / part, limit);
  }

 private:
  fs::path folder_;
  std::vector<std::string> names_ = FilesOfPaper(folder_);
};

}  // namespace

std::unique_ptr<Bundle> OpenFolder(const fs::path& folder) {
  return std::make_unique<FolderBundle>(folder);
}

}  // namespace copymove
