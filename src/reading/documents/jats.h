// What the JATS XML in a paper's package says of the files beside it.
#pragma once

#include <map>
#include <set>

#include "src/reading/documents/bundle.h"
#include "src/reading/pictures.h"

namespace copymove {

inline constexpr const char* kShownByFiles =
    "the paper's own PDF, whose figures were searched as the files beside it";

struct Package {
  // Gives a picture of the file what the article says of it.
  void Name(const std::string& file, Origin& origin) const;
  // Whether a picture of a document is one of the article's figures, which has a file of its own.
  [[nodiscard]] bool IsShownByFile(const std::string& document, const Origin& origin) const;

  // By the file's name: the paper's DOI and title, and for a figure its number and caption.
  std::map<std::string, Origin> named;
  // The XML, smaller forms, formulas, and a PDF that only shows the same figures again.
  std::set<std::string> left_out;
  // The articles' own PDFs that are read, since some of their figures have no file.
  std::set<std::string> own_pdfs;
  Ledger ledger;
};

// Empty if the bundle holds no article. No link is followed, and no DTD is read.
Package ReadPackage(const Bundle& bundle);

}  // namespace copymove
