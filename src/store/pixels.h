// The pixels of an archive: one file for each distinct picture, which is never changed.
#pragma once

#include "src/reading/pictures.h"

namespace copymove {

fs::path PixelsPath(const fs::path& folder, const std::string& digest);

// Without loss: its own image file if that is compact, and otherwise a PNG.
std::string PackPixels(const Picture& picture);

// Throws FileError unless the file has this SHA-256.
std::string ReadPacked(const fs::path& path, const std::string& checksum);
cv::Mat UnpackPixels(const std::string& bytes, const fs::path& path);

}  // namespace copymove
