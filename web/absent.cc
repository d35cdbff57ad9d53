// What stands in for the parts of the program that the browser's version does not have.
#include "src/base/memory.h"
#include "src/reading/codecs/decoder.h"
#include "src/reading/codecs/png_rows.h"
#include "src/reading/documents/document.h"
#include "src/reading/formats.h"
#include "src/store/picture_store.h"

namespace copymove {
namespace {

[[noreturn]] void Refuse(const std::string& what) {
  throw std::runtime_error(what + " needs the copymove program, for Linux");
}

}  // namespace

Decoded DecodeHeif(const DecodeRequest& /*request*/) { Refuse("a HEIC or AVIF"); }
Decoded DecodeJpegXl(const DecodeRequest& /*request*/) { Refuse("JPEG XL"); }
Decoded DecodeRaw(const DecodeRequest& /*request*/) { Refuse("a camera's raw file"); }
std::int64_t MosaicPixels(std::span<const std::uint8_t> /*bytes*/) { return 0; }

// Here libpng reads them all.
cv::Mat PlainPngPixels(std::span<const std::uint8_t> /*file*/, cv::Size /*size*/,
                       int /*channels*/) {
  return {};
}

std::unique_ptr<Bundle> OpenTar(const std::string& /*bytes*/) { Refuse("a TAR file"); }
std::unique_ptr<Bundle> OpenFolder(const fs::path& /*folder*/) { Refuse("a paper's folder"); }
std::unique_ptr<Document> OpenConverted(const Format& /*format*/, const std::string& /*bytes*/) {
  Refuse("this kind of document must be saved as a PDF first, or");
}
bool CanBeOpened(const Format& format) { return IsDocument(&format) && format.converter.empty(); }

std::unique_ptr<PictureStore> OpenArchive(const fs::path& /*folder*/, const fs::path& /*name*/,
                                          const std::stop_token& /*stop*/,
                                          const Listener& /*listener*/) {
  Refuse("an archive");
}

// A browser does not tell what it will give. Of the 4 GB that can be addressed, part is lost
// between blocks.
std::int64_t AvailableMemory(const fs::path& /*root*/) { return 3'400'000'000; }

}  // namespace copymove
