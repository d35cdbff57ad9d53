// The bitmaps within a Windows metafile, EMF or WMF.
#pragma once

#include "src/reading/documents/composing.h"

namespace copymove {

bool IsMetafile(std::string_view bytes);

struct Metafile {
  std::vector<Placed> bitmaps;  // As it shows them, in the unit square of its frame.
  bool has_curves = false;      // Whether it also draws enough lines for a plot.
};

// Throws CorruptData or FileError.
Metafile ReadMetafile(const std::string& bytes, const ReadOptions& options);

}  // namespace copymove
