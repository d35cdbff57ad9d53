// Where a PDF's pages show images and vector art, as a viewer draws them.
#pragma once

#include <qpdf/QPDFObjGen.hh>

#include "src/reading/documents/poppler.h"

class QPDF;

namespace copymove {

struct StoredImage {
  QPDFObjGen object;  // Of number 0 if the image lies within a page's drawing.
  cv::Size size;
  std::size_t content;  // As in Piece.
  bool is_lossy;        // Whether it is JPEG 2000.
};

struct PdfPages {
  std::vector<StoredImage> images;
  std::vector<ShownPage> pages;
  std::string damage;  // Set if some pages could not be drawn.
};

// `copy` is the same document, which this spoils. Throws OverLimit, ProgramMissing or Cancelled.
PdfPages LookAtPages(QPDF& copy, const std::stop_token& stop);

}  // namespace copymove
