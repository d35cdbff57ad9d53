#include "src/reading/documents/zip_file.h"

#include <algorithm>

#include "src/reading/codecs/decoder.h"
#include "src/reading/documents/document.h"

namespace copymove {

ZipFile::ZipFile(const std::string& bytes, std::string what) : what_(std::move(what)) {
  zip_source_t* source = zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr);
  zip_.reset(zip_open_from_source(source, ZIP_RDONLY, nullptr));
  if (!zip_) {
    zip_source_free(source);
    throw std::runtime_error("damaged " + what_ + ": it is not a whole ZIP archive");
  }
  RequireWithin(zip_get_num_entries(zip_.get(), 0), kMaxPictures, "parts");
}

std::vector<std::string> ZipFile::Names() const {
  std::vector<std::string> names;
  for (zip_int64_t i = 0; i < zip_get_num_entries(zip_.get(), 0); ++i) {
    const char* name = zip_get_name(zip_.get(), i, 0);
    if (name != nullptr && !std::string_view(name).ends_with('/')) names.emplace_back(name);
  }
  std::ranges::sort(names);
  return names;
}

bool ZipFile::Has(const std::string& part) const {
  return zip_name_locate(zip_.get(), part.c_str(), ZIP_FL_NOCASE) >= 0;
}

std::string ZipFile::Unpack(const std::string& part, std::int64_t limit) const {
  // Office ignores the case of a name.
  const zip_flags_t flags = zip_name_locate(zip_.get(), part.c_str(), 0) >= 0 ? 0 : ZIP_FL_NOCASE;
  const auto fail = [&](const std::string& why) {
    throw std::runtime_error("damaged " + what_ + ": " + part + ": " + why);
  };
  if (zip_stat_t entry{}; zip_stat(zip_.get(), part.c_str(), flags, &entry) == 0) {
    if (entry.encryption_method != ZIP_EM_NONE)
      throw std::runtime_error("the " + what_ + " is password-protected");
    RequireWithin(static_cast<std::int64_t>(entry.size), limit, "unpacked bytes in one part");
  }
  const auto file = Owned(zip_fopen(zip_.get(), part.c_str(), flags), zip_fclose);
  if (!file) fail(zip_strerror(zip_.get()));
  std::string bytes;
  std::vector<char> piece(1 << 16);
  for (zip_int64_t count = 1; count > 0;) {
    count = zip_fread(file.get(), piece.data(), piece.size());
    if (count < 0) fail(zip_file_strerror(file.get()));
    RequireWithin(std::ssize(bytes) + count, limit, "unpacked bytes in one part");
    bytes.append(piece.data(), count);
  }
  return bytes;
}

std::unique_ptr<Bundle> OpenZip(const std::string& bytes) {
  return std::make_unique<ZipFile>(bytes, "ZIP file");
}

}  // namespace copymove
