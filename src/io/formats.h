// Telling image formats apart.
#pragma once

#include <string_view>

#include "src/codecs/decoder.h"
#include "src/io/errors.h"

namespace copymove {

// Enough of a file's start to tell its format.
inline constexpr std::size_t kSignatureBytes = 64;

struct Format {
  std::string_view name;                    // As records give it.
  Decoded (*decode)(const DecodeRequest&);  // Null where it is known but not read.
  std::string_view refusal;                 // Then, what to tell the user.
};

inline constexpr Format kCameraRaw{
    "raw", nullptr, "it is a camera raw file; develop it to TIFF or PNG and analyse that"};

// By content alone. Null if unknown.
const Format* FormatOf(std::string_view start);

bool HasImageExtension(const fs::path& path);
bool HasRawExtension(const fs::path& path);

}  // namespace copymove
