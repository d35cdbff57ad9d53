// A TAR in memory, through libarchive. It can only be read from the start, so it is unpacked once.
#include <archive.h>
#include <archive_entry.h>

#include <map>

#include "src/reading/codecs/decoder.h"
#include "src/reading/documents/document.h"

namespace copymove {
namespace {

constexpr std::int64_t kMaxUnpackedBytes = 1'500'000'000;

class TarFile final : public Bundle {
 public:
  explicit TarFile(const std::string& bytes) {
    const auto tar = Owned(archive_read_new(), archive_read_free);
    const auto check = [&](la_ssize_t status) {
      if (status >= ARCHIVE_WARN) return status;
      const char* cause = archive_error_string(tar.get());
      throw std::runtime_error(std::string("damaged TAR file: ") +
                               (cause != nullptr ? cause : "it is cut short"));
    };
    check(archive_read_support_filter_gzip(tar.get()));
    check(archive_read_support_format_tar(tar.get()));
    check(archive_read_open_memory(tar.get(), bytes.data(), bytes.size()));
    std::vector<char> piece(1 << 16);
    std::int64_t unpacked = 0;
    std::int64_t entries = 0;
    for (archive_entry* entry = nullptr;
         check(archive_read_next_header(tar.get(), &entry)) != ARCHIVE_EOF;) {
      RequireWithin(++entries, kMaxPictures, "parts");
      const char* name = archive_entry_pathname(entry);
      if (name == nullptr || archive_entry_filetype(entry) != AE_IFREG ||
          archive_entry_hardlink(entry) != nullptr)
        continue;
      std::string& content = files_[name] = "";
      while (const la_ssize_t count =
                 check(archive_read_data(tar.get(), piece.data(), piece.size()))) {
        if (count < 0) check(ARCHIVE_FATAL);
        RequireWithin(unpacked += count, kMaxUnpackedBytes, "unpacked bytes");
        // Enough is kept to tell that it is too large.
        if (std::ssize(content) <= kMaxEmbeddedBytes) content.append(piece.data(), count);
      }
    }
  }

  [[nodiscard]] std::vector<std::string> Names() const override {
    std::vector<std::string> names;
    names.reserve(files_.size());
    for (const auto& [name, content] : files_) names.push_back(name);
    return names;
  }

  [[nodiscard]] std::string Unpack(const std::string& part, std::int64_t limit) const override {
    const std::string& content = files_.at(part);
    RequireWithin(std::ssize(content), limit, "unpacked bytes in one part");
    return content;
  }

 private:
  std::map<std::string, std::string> files_;
};

}  // namespace

std::unique_ptr<Bundle> OpenTar(const std::string& bytes) {
  return std::make_unique<TarFile>(bytes);
}

}  // namespace copymove
