#include "src/io/formats.h"

#include <algorithm>
#include <array>
#include <cctype>

#include "src/io/text.h"

namespace copymove {
namespace {

using namespace std::string_view_literals;

constexpr Format kJpeg{"jpeg", DecodeJpeg};
constexpr Format kPng{"png", DecodePng};
constexpr Format kTiff{"tiff", DecodeTiff};
constexpr Format kWebp{"webp", DecodeWebp};
constexpr Format kGif{"gif", DecodeGif};
constexpr Format kHeic{"heic", DecodeHeif};
constexpr Format kAvif{"avif", DecodeHeif};
constexpr Format kJpeg2000{"jpeg2000", DecodeJpeg2000};
constexpr Format kBmp{"bmp", DecodeBmp};
constexpr Format kPnm{"pnm", DecodePnm};
constexpr Format kPdf{
    "pdf", nullptr, "it is a PDF, not an image; take its images out first, as with pdfimages -all"};
constexpr Format kJpegXl{"jxl", nullptr, "JPEG XL is not read; convert it to PNG, as with djxl"};
constexpr Format kPhotoshop{"psd", nullptr, "it is a Photoshop document; export it as TIFF or PNG"};

struct Signature {
  std::string_view pattern;  // '?' stands for any byte.
  const Format& format;
};

// The first that fits decides.
constexpr std::array kSignatures = std::to_array<Signature>({
    {"\xFF\xD8\xFF", kJpeg},
    {"\x89PNG", kPng},
    {"II*\0????CR\2"sv, kCameraRaw},
    {"IIRO", kCameraRaw},
    {"IIRS", kCameraRaw},
    {"MMOR", kCameraRaw},
    {"IIU\0"sv, kCameraRaw},
    {"FUJIFILMCCD-RAW", kCameraRaw},
    {"????ftypcrx ", kCameraRaw},
    {"II????HEAPCCDR", kCameraRaw},
    {"II*\0"sv, kTiff},
    {"MM\0*"sv, kTiff},
    {"II+\0"sv, kTiff},
    {"MM\0+"sv, kTiff},
    {"RIFF????WEBP", kWebp},
    {"GIF8?a", kGif},
    {"????ftypavi", kAvif},
    {"????ftyphe", kHeic},
    {"????ftypmif1", kHeic},
    {"????ftypmsf1", kHeic},
    {"\0\0\0\x0CjP  "sv, kJpeg2000},
    {"\xFF\x4F\xFF\x51", kJpeg2000},
    {"BM?????????????\0\0\0"sv, kBmp},
    {"%PDF-", kPdf},
    {"\xFF\x0A", kJpegXl},
    {"\0\0\0\x0CJXL "sv, kJpegXl},
    {"8BPS", kPhotoshop},
});

bool IsPnm(std::string_view start) {
  const std::size_t next = start.find_first_not_of(" \t\r\n", 2);
  return next != std::string_view::npos && next > 2 && start[0] == 'P' && start[1] >= '1' &&
         start[1] <= '6' && "#123456789"sv.find(start[next]) != std::string_view::npos;
}

// `list` has a space after each extension.
bool HasExtension(const fs::path& path, std::string_view list) {
  return path.has_extension() &&
         list.find(LowerCase(path.extension().string()) + ' ') != std::string_view::npos;
}

}  // namespace

const Format* FormatOf(std::string_view start) {
  start = start.substr(0, kSignatureBytes);
  for (const auto& [pattern, format] : kSignatures) {
    if (!std::ranges::equal(pattern, start.substr(0, pattern.size()), [](char wanted, char found) {
          return wanted == '?' || wanted == found;
        })) {
      continue;
    }
    return &format == &kHeic && start.find("avif") != std::string_view::npos ? &kAvif : &format;
  }
  return IsPnm(start) ? &kPnm : nullptr;
}

bool HasImageExtension(const fs::path& path) {
  return HasRawExtension(path) ||
         HasExtension(
             path,
             ".jpg .jpeg .jpe .jfif .png .apng .tif .tiff .bmp .webp .gif .heic .heif .hif "
             ".avif .jp2 .j2k .jpx .pnm .ppm .pgm .pbm .jxl .psd ");
}

bool HasRawExtension(const fs::path& path) {
  return HasExtension(path, ".cr2 .cr3 .crw .nef .nrw .arw .dng .orf .rw2 .raf .pef .srw .x3f ");
}

}  // namespace copymove
