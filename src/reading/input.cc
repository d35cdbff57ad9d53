#include "src/reading/input.h"

#include <algorithm>
#include <pugixml.hpp>
#include <sstream>

#include "src/base/files.h"
#include "src/base/text.h"
#include "src/reading/documents/document.h"

namespace copymove {
namespace {

// In bytes: an XML file's root element starts within this.
constexpr std::size_t kPrologue = 8192;

// What could be parsed of the file's start.
pugi::xml_document StartOfXml(const fs::path& path, std::size_t bytes) {
  pugi::xml_document xml;
  try {
    const std::string text = ReadFile(path, bytes);
    xml.load_buffer(text.data(), text.size());
  } catch (const FileError&) {
    // It is then no article, and is named when its folder is listed.
  }
  return xml;
}

std::vector<fs::path> ArticlesIn(const fs::path& folder) {
  std::vector<fs::path> articles;
  std::error_code unlisted;
  if (!fs::is_directory(folder, unlisted)) return articles;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, unlisted)) {
    const std::string extension = LowerCase(entry.path().extension());
    if ((extension == ".xml" || extension == ".nxml") && entry.is_regular_file(unlisted) &&
        !StartOfXml(entry, kPrologue).child("article").empty())
      articles.push_back(entry);
  }
  return articles;
}

// A screening may have been written into the folder that it reads.
bool IsOutputFolder(const fs::path& folder) {
  std::error_code absent;
  return fs::exists(folder / "index", absent) &&
         (fs::exists(folder / "checked", absent) || fs::exists(folder / kCatalogueName, absent));
}

}  // namespace

std::optional<fs::path> ArticleIn(const fs::path& folder) {
  const std::vector<fs::path> articles = ArticlesIn(folder);
  if (articles.size() != 1) return std::nullopt;
  std::error_code unlisted;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, unlisted)) {
    if (entry.is_directory(unlisted) && !ArticlesIn(entry).empty()) return std::nullopt;
  }
  return articles[0];
}

std::vector<std::string> FilesOfPaper(const fs::path& folder) {
  return WithFileContext(folder, [&] {
    std::vector<std::string> names;
    for (fs::recursive_directory_iterator entry(folder), end; entry != end; ++entry) {
      std::error_code broken;
      if (!entry->is_directory(broken) || entry->is_symlink())
        names.push_back(entry->path().lexically_relative(folder));
      else if (IsOutputFolder(*entry))
        entry.disable_recursion_pending();
      RequireWithin(std::ssize(names), kMaxPictures, "files");
    }
    std::ranges::sort(names);
    return names;
  });
}

std::string DoiOf(const fs::path& folder) {
  const std::optional<fs::path> article = ArticleIn(folder);
  if (!article) return "";
  const pugi::xml_document xml = StartOfXml(*article, kMaxPageBytes);
  std::string doi;
  std::istringstream(xml.select_node("article/front/article-meta/article-id[@pub-id-type='doi']")
                         .node()
                         .child_value()) >>
      doi;
  return doi;
}

Input ReadInput(const fs::path& path, const fs::path& absolute) {
  if (std::error_code absent; !fs::is_directory(absolute, absent))
    return {path, ReadFile(absolute)};
  Input input{path, "", absolute};
  for (const std::string& name : FilesOfPaper(absolute)) {
    input.bytes += name + '\0';
    try {
      input.bytes += Sha256(ReadFile(absolute / name, kMaxEmbeddedBytes));
    } catch (const FileError&) {
      // The ledger names it, once its turn comes.
    }
  }
  return input;
}

}  // namespace copymove
