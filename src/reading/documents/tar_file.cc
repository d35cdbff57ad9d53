// A TAR in memory, through libarchive. It can only be read from the start, so each pass keeps
// the part that is wanted and a few of the next, and never all.
#include <archive.h>
#include <archive_entry.h>

#include <map>

#include "src/reading/codecs/decoder.h"
#include "src/reading/documents/document.h"

namespace copymove {
namespace {

constexpr std::int64_t kMaxUnpackedBytes = 1'500'000'000;
// Besides the part that is wanted.
constexpr std::int64_t kBytesReadAhead = 64'000'000;

class TarFile final : public Bundle {
 public:
  explicit TarFile(const std::string& bytes) : bytes_(bytes) {
    std::int64_t unpacked = 0;
    Pass([&](const std::string& name, std::int64_t number, std::string_view piece) {
      RequireWithin(unpacked += std::ssize(piece), kMaxUnpackedBytes, "unpacked bytes");
      // Of two entries with one name, the later counts.
      if (parts_[name].number != number) parts_[name] = {number, 0};
      parts_[name].size += std::ssize(piece);
    });
  }

  [[nodiscard]] std::vector<std::string> Names() const override {
    std::vector<std::string> names;
    names.reserve(parts_.size());
    for (const auto& [name, part] : parts_) names.push_back(name);
    return names;
  }

  [[nodiscard]] std::string Unpack(const std::string& part, std::int64_t limit) const override {
    const auto [wanted, size] = parts_.at(part);
    RequireWithin(size, limit, "unpacked bytes in one part");
    if (!kept_.contains(wanted)) {
      kept_.clear();
      std::map<std::int64_t, std::string> read;
      std::int64_t room = size + kBytesReadAhead;
      for (auto next = parts_.find(part); next != parts_.end() && (room -= next->second.size) >= 0;
           ++next)
        read[next->second.number].reserve(next->second.size);
      Pass(
          [&](const std::string& /*name*/, std::int64_t number, std::string_view piece) {
            if (read.contains(number)) read[number] += piece;
          },
          read.rbegin()->first);
      kept_ = std::move(read);
    }
    return size > kBytesReadAhead ? std::move(kept_.extract(wanted).mapped()) : kept_.at(wanted);
  }

 private:
  struct Part {
    std::int64_t number = 0;  // Among the entries, from 1.
    std::int64_t size = 0;
  };

  // Hands over each file's name, number and bytes, in pieces of which the last is empty.
  void Pass(const std::function<void(const std::string&, std::int64_t, std::string_view)>& take,
            std::int64_t last = kMaxPictures + 1) const {
    const auto tar = Owned(archive_read_new(), archive_read_free);
    const auto check = [&](la_ssize_t status) {
      if (status >= ARCHIVE_WARN) return status;
      const char* cause = archive_error_string(tar.get());
      throw std::runtime_error(std::string("damaged TAR file: ") +
                               (cause != nullptr ? cause : "it is cut short"));
    };
    check(archive_read_support_filter_gzip(tar.get()));
    check(archive_read_support_format_tar(tar.get()));
    check(archive_read_open_memory(tar.get(), bytes_.data(), bytes_.size()));
    std::vector<char> piece(1 << 16);
    archive_entry* entry = nullptr;
    for (std::int64_t number = 1;
         number <= last && check(archive_read_next_header(tar.get(), &entry)) != ARCHIVE_EOF;
         ++number) {
      RequireWithin(number, kMaxPictures, "parts");
      const char* name = archive_entry_pathname(entry);
      if (name == nullptr || archive_entry_filetype(entry) != AE_IFREG ||
          archive_entry_hardlink(entry) != nullptr)
        continue;
      for (la_ssize_t count = 1; count > 0;) {
        count = check(archive_read_data(tar.get(), piece.data(), piece.size()));
        if (count < 0) check(ARCHIVE_FATAL);
        take(name, number, {piece.data(), static_cast<std::size_t>(count)});
      }
    }
  }

  const std::string& bytes_;
  std::map<std::string, Part> parts_;
  mutable std::map<std::int64_t, std::string> kept_;
};

}  // namespace

std::unique_ptr<Bundle> OpenTar(const std::string& bytes) {
  return std::make_unique<TarFile>(bytes);
}

}  // namespace copymove
