// The figures of a DOCX, PPTX or XLSX: each drawing of a text or a sheet, and each slide's pictures
// together.
#pragma once

#include "src/reading/documents/captions.h"
#include "src/reading/documents/office_drawings.h"
#include "src/reading/documents/zip_file.h"

namespace copymove {

// Its pictures have the names of their parts in place of their relations.
struct OfficeFigure {
  int page = 0;  // The slide or the sheet, from 1.
  std::vector<OfficePicture> pictures;
  std::optional<Legend> legend;
  std::vector<OfficeShape> shapes;
};

struct OfficeContents {
  std::vector<OfficeFigure> figures;
  Ledger ledger;  // It has no thumbnails yet. An entry's part is that of its picture.
};

// Throws std::exception with the cause.
OfficeContents ReadOffice(const ZipFile& zip);

}  // namespace copymove
