// The bitmaps within a Windows metafile, EMF or WMF.
#pragma once

#include "src/reading/documents/composing.h"

namespace copymove {

bool IsMetafile(std::string_view bytes);

// As the metafile shows them, in the unit square of its frame. Throws CorruptData or FileError.
std::vector<Placed> BitmapsIn(const std::string& metafile, const ReadOptions& options);

}  // namespace copymove
