// What a screening takes as one input: a file, or the folder of a published paper.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "src/base/errors.h"

namespace copymove {

// The file by which a folder is known to be an archive.
inline constexpr const char* kCatalogueName = "copymove-archive.sqlite";

struct Input {
  fs::path path;      // As errors name it.
  std::string bytes;  // The whole file. Of a folder, the names and digests of its files.
  fs::path folder;    // Where it is, if it is a folder.
};

// Throws FileError.
Input ReadInput(const fs::path& path, const fs::path& absolute);

// If the folder is one paper's, as PubMed Central gives it: the article's JATS XML.
std::optional<fs::path> ArticleIn(const fs::path& folder);

// The files of such a folder, relative to it and in order.
std::vector<std::string> FilesOfPaper(const fs::path& folder);

// Empty unless it is a paper's folder whose article gives one.
std::string DoiOf(const fs::path& folder);

}  // namespace copymove
