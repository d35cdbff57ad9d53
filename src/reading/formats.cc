#include "src/reading/formats.h"

#include <algorithm>
#include <array>
#include <cctype>

#include "src/base/files.h"
#include "src/base/text.h"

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
constexpr Format kJpegXl{"jxl", DecodeJpegXl};
constexpr Format kPhotoshop{"psd", DecodePsd};
constexpr Format kJpm{"jpm", nullptr, "unsupported JPM file; export its pages as PNG or TIFF"};
constexpr Format kDicom{
    "dicom", nullptr, "unsupported DICOM file; export its picture as PNG or TIFF, as with dcm2pnm"};
constexpr Format kMicroscope{
    "microscope", nullptr,
    "a microscope's own format (CZI, ND2, LIF, DM3 or the like), which is not read; export its "
    "pictures as TIFF, with the instrument's program or with Fiji's Bio-Formats",
    FormatKind::kInstrument};
constexpr Format kPdf{"pdf", nullptr,
                      "it is a PDF, not an image; copymove screen reads its pictures",
                      FormatKind::kDocument};
constexpr Format kOffice{
    "office", nullptr, "it is an Office document, not an image; copymove screen reads its pictures",
    FormatKind::kDocument};

constexpr Format kZip{"zip", nullptr,
                      "it is a ZIP file, not an image; copymove screen reads what it holds",
                      FormatKind::kDocument};

constexpr Format kTar{"tar", nullptr,
                      "it is a TAR file, not an image; copymove screen reads what it holds",
                      FormatKind::kDocument};

constexpr Format kDoc{"doc", nullptr,
                      "it is a Word 97-2003 document, which only copymove screen reads, and only "
                      "with LibreOffice installed; "
                      "or save it as DOCX or PDF",
                      FormatKind::kDocument, "soffice"};
constexpr Format kPpt{"ppt", nullptr,
                      "it is a PowerPoint 97-2003 file, which only copymove screen reads, and only "
                      "with LibreOffice installed; "
                      "or save it as PPTX or PDF",
                      FormatKind::kDocument, "soffice"};
constexpr Format kXls{"xls", nullptr,
                      "it is an Excel 97-2003 workbook, which only copymove screen reads, and only "
                      "with LibreOffice installed; "
                      "or save it as XLSX",
                      FormatKind::kDocument, "soffice"};
constexpr Format kOdt{"odt", nullptr,
                      "it is an OpenDocument file, which only copymove screen reads, and only with "
                      "LibreOffice installed; "
                      "or export it as PDF",
                      FormatKind::kDocument, "soffice"};
constexpr Format kRtf{
    "rtf", nullptr,
    "it is an RTF document, which only copymove screen reads, and only with LibreOffice installed; "
    "or save it as DOCX or PDF",
    FormatKind::kDocument, "soffice"};
constexpr Format kEmf{"emf", nullptr,
                      "it is a Windows metafile, which only copymove screen reads, and only with "
                      "LibreOffice installed; "
                      "or export it as PDF",
                      FormatKind::kDrawing, "soffice"};
constexpr Format kWmf{"wmf", nullptr, kEmf.refusal, kEmf.kind, kEmf.converter};
constexpr Format kEps{"eps", nullptr,
                      "it is a PostScript file, which only copymove screen reads, and only with "
                      "Ghostscript installed; "
                      "or make a PDF of it, as with epstopdf",
                      FormatKind::kDrawing, "gs"};
constexpr Format kSvg{
    "svg", nullptr,
    "it is an SVG drawing, which only copymove screen reads, and only with rsvg-convert installed; "
    "or export it as PDF, as with Inkscape",
    FormatKind::kDrawing, "rsvg-convert"};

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
    {"????????IIII?waR", kCameraRaw},
    {"????????MMMMRaw", kCameraRaw},
    {"\0MRM"sv, kCameraRaw},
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
    {"\0\0\0\x0CjP  ????????ftypjpm "sv, kJpm},
    {"\0\0\0\x0CjP  "sv, kJpeg2000},
    {"\xFF\x4F\xFF\x51", kJpeg2000},
    {"BM?????????????\0\0\0"sv, kBmp},
    {"%PDF-", kPdf},
    {"%!PS", kEps},
    {"\xC5\xD0\xD3\xC6", kEps},
    {"{\\rtf", kRtf},
    {"PK\3\4??????????????????????????mimetypeapplication/vnd.oasis.opendocument", kOdt},
    {"\xFF\x0A", kJpegXl},
    {"\0\0\0\x0CJXL "sv, kJpegXl},
    {"8BPS", kPhotoshop},
    {"ZISRAWFILE", kMicroscope},
    {"\xDA\xCE\xBE\x0A", kMicroscope},
});

// Office's old formats all start alike, and as its encrypted new ones do.
constexpr std::array kConvertedByName = std::to_array<Signature>({{".doc ", kDoc},
                                                                  {".ppt .pps ", kPpt},
                                                                  {".xls ", kXls},
                                                                  {".odt .odp .ods .odg ", kOdt},
                                                                  {".emf ", kEmf},
                                                                  {".wmf ", kWmf},
                                                                  {".eps ", kEps}});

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

bool IsNamedTar(const fs::path& path) {
  return HasExtension(path, ".tar .tgz ") ||
         (HasExtension(path, ".gz ") && HasExtension(path.stem(), ".tar "));
}

const Format* BySignature(std::string_view start) {
  constexpr std::size_t kBrandBytes = 64;
  for (const auto& [pattern, format] : kSignatures) {
    if (!std::ranges::equal(pattern, start.substr(0, pattern.size()), [](char wanted, char found) {
          return wanted == '?' || wanted == found;
        })) {
      continue;
    }
    return &format == &kHeic && start.substr(0, kBrandBytes).find("avif") != std::string_view::npos
               ? &kAvif
               : &format;
  }
  return IsPnm(start) ? &kPnm : nullptr;
}

}  // namespace

const Format* FormatOf(std::string_view start, const fs::path& name) {
  start = start.substr(0, kSignatureBytes);
  if (IsNamedTar(name)) return &kTar;
  if (const Format* format = BySignature(start)) return format;
  const auto holds = [&](std::string_view text) {
    return start.find(text) != std::string_view::npos;
  };
  constexpr std::size_t kDicomPreamble = 128;
  if (start.substr(std::min(kDicomPreamble, start.size())).starts_with("DICM") ||
      HasExtension(name, ".dcm .dicom "))
    return &kDicom;
  if ((holds("<svg") && !holds("<html")) || HasExtension(name, ".svg .svgz ")) return &kSvg;
  if (HasExtension(name, ".czi .nd2 .lif .dm3 .dm4 .oib .oir .vsi .zvi .ims .lof "))
    return &kMicroscope;
  const bool is_zip = start.starts_with("PK\3\4");
  if (HasExtension(name, ".zip ")) return &kZip;
  if (is_zip && holds("[Content_Types].xml")) return &kOffice;
  for (const auto& [extensions, format] : kConvertedByName) {
    if (HasExtension(name, extensions)) return &format;
  }
  if (HasExtension(name, ".pdf ")) return &kPdf;
  if (HasDocumentExtension(name)) return &kOffice;
  return HasRawExtension(name) ? &kCameraRaw : nullptr;
}

const Format* FormatOfFile(const fs::path& path) {
  return FormatOf(ReadFile(path, kSignatureBytes), path);
}

bool HasDocumentExtension(const fs::path& path) {
  return IsNamedTar(path) ||
         HasExtension(path, ".pdf .docx .docm .pptx .pptm .ppsx .xlsx .xlsm .doc .ppt .zip ");
}

bool HasImageExtension(const fs::path& path) {
  return HasRawExtension(path) ||
         HasExtension(
             path,
             ".jpg .jpeg .jpe .jfif .png .apng .tif .tiff .bmp .webp .gif .heic .heif .hif "
             ".avif .jp2 .j2k .jpx .pnm .ppm .pgm .pbm .jxl .psd .psb .dcm ");
}

bool HasRawExtension(const fs::path& path) {
  return HasExtension(path,
                      ".cr2 .cr3 .crw .nef .nrw .arw .dng .orf .rw2 .raf .pef .srw .x3f .iiq .3fr "
                      ".fff .mos .mef .erf .kdc .dcr .mrw .sr2 .srf .rwl ");
}

}  // namespace copymove
