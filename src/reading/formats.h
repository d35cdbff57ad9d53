// Telling file formats apart.
#pragma once

#include <string_view>

#include "src/base/errors.h"
#include "src/reading/codecs/decoder.h"

namespace copymove {

// Enough of a file's start to tell its format.
inline constexpr std::size_t kSignatureBytes = 1024;

enum class FormatKind {
  kImage,       // Pixels, whether they can be read or not.
  kDocument,    // Holds pictures among other things.
  kDrawing,     // A document that is one figure.
  kInstrument,  // A microscope's own format, which has to be exported.
};

struct Format {
  std::string_view name;                    // As records give it.
  Decoded (*decode)(const DecodeRequest&);  // Null where it is known but not read as an image.
  std::string_view refusal;                 // Then, what to tell the user.
  FormatKind kind = FormatKind::kImage;
  std::string_view converter;  // The program that makes a PDF of it, if it needs one.
};

inline constexpr Format kCameraRaw{"raw", DecodeRaw};

// By its first bytes, and by its name only where they do not tell. Null if unknown.
const Format* FormatOf(std::string_view start, const fs::path& name);
// The same for a file. Throws FileError if it cannot be read.
const Format* FormatOfFile(const fs::path& path);

inline bool IsDocument(const Format* format) {
  return format != nullptr &&
         (format->kind == FormatKind::kDocument || format->kind == FormatKind::kDrawing);
}
inline bool IsBundle(const Format* format) {
  return format != nullptr && (format->name == "zip" || format->name == "tar");
}
// Whether it is a document, and any converter that it needs is installed.
bool CanBeOpened(const Format& format);

bool HasImageExtension(const fs::path& path);
bool HasRawExtension(const fs::path& path);
bool HasDocumentExtension(const fs::path& path);

}  // namespace copymove
