// Where a PDF's pages show images and vector art, as a viewer draws them.
#pragma once

#include "src/reading/documents/renderer.h"
#include "src/reading/documents/sketches.h"

class QPDF;

namespace copymove {

// The reasons of leftovers that do not show in the sketches.
inline constexpr const char* kHidden = "covered, clipped away, or in a layer that is off";
inline constexpr const char* kLacking = "unreadable: the page paints a picture that the file lacks";

struct PdfPages {
  std::vector<StoredImage> images;
  std::vector<ShownPage> pages;
  bool is_dressed = false;  // Whether it has a watermark or a background.
  std::string damage;       // Set if some pages could not be drawn.
};

// In both, `copy` is the same document, which they spoil.

// With neither watermarks nor backgrounds. Throws OverLimit, ProgramMissing or Cancelled.
PdfPages LookAtPages(QPDF& copy, const std::stop_token& stop);

// The file without those. Empty if it has none.
std::string WithoutDressing(QPDF& copy);

}  // namespace copymove
