// Watermarks and backgrounds, which lie over or under a PDF's figures and are no part of them.
#pragma once

#include "src/reading/documents/page.h"
#include "src/reading/documents/pdf_placings.h"

namespace copymove {

struct Undressed {
  std::vector<std::vector<Leftover>> leftovers;  // For each page.
  std::set<QPDFObjGen> objects;
};

// Makes each watermark invisible, and each background one colour. Their placings are removed.
Undressed Undress(Placings& placings);

// Whether what lies under it may show.
bool IsSeeThrough(const Placing& placing);

// Whether much of it does, as under a picture of a label or an arrow.
bool IsSheer(const Placing& placing);

}  // namespace copymove
