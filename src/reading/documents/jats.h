// What the JATS XML in a paper's package says of the files beside it.
#pragma once

#include <map>
#include <set>

#include "src/reading/documents/bundle.h"
#include "src/reading/pictures.h"

namespace copymove {

struct Package {
  // By the file's name: the paper's DOI and title, and for a figure its number and caption.
  std::map<std::string, Origin> named;
  // The XML, thumbnails, formulas, and a PDF that only shows the same figures again.
  std::set<std::string> left_out;
  std::vector<std::string> warnings;
};

// Empty if the bundle holds no article. No link is followed, and no DTD is read.
Package ReadPackage(const Bundle& bundle);

}  // namespace copymove
