#include "src/reading/codecs/tiff_file.h"

#include <array>
#include <string_view>

namespace copymove {

TiffFile::TiffFile(std::span<const std::uint8_t> bytes) : cursor_{bytes} {
  const auto options = Owned(TIFFOpenOptionsAlloc(), TIFFOpenOptionsFree);
  TIFFOpenOptionsSetErrorHandlerExtR(options.get(), NoteError, this);
  TIFFOpenOptionsSetWarningHandlerExtR(options.get(), NoteWarning, this);
  tiff_.reset(TIFFClientOpenExt(
      "", "rm", this, Read, [](thandle_t, void*, tmsize_t) -> tmsize_t { return -1; }, Seek,
      [](thandle_t) { return 0; },
      [](thandle_t self) -> toff_t { return static_cast<TiffFile*>(self)->cursor_.bytes.size(); },
      nullptr, nullptr, options.get()));
  Check(tiff_ != nullptr && !cut_short_);
}

std::string TiffFile::Text(std::uint32_t tag) const {
  const TIFFField* field = TIFFFindField(get(), tag, TIFF_ANY);
  if (field == nullptr || TIFFFieldDataType(field) != TIFF_ASCII) return "";
  const char* text = nullptr;
  if (TIFFFieldPassCount(field) == 0)
    return TIFFGetField(get(), tag, &text) != 0 && text != nullptr ? text : "";
  // A tag that libtiff does not know comes with its length.
  std::uint32_t length = 0;
  if (TIFFGetField(get(), tag, &length, &text) == 0 || text == nullptr) return "";
  const std::string_view all(text, length);
  return std::string(all.substr(0, all.find('\0')));
}

void TiffFile::Check(bool succeeded) const {
  if (!succeeded) throw CorruptData(fault_.empty() ? "it cannot be read" : fault_);
}

tmsize_t TiffFile::Read(thandle_t self, void* into, tmsize_t count) {
  auto& file = *static_cast<TiffFile*>(self);
  const std::size_t read =
      Cursor{file.cursor_.bytes, file.cursor_.position + file.skipped_}.Read(into, count);
  file.cursor_.position += read;
  return static_cast<tmsize_t>(read);
}

toff_t TiffFile::Seek(thandle_t self, toff_t offset, int whence) {
  Cursor& cursor = static_cast<TiffFile*>(self)->cursor_;
  if (whence != SEEK_SET) offset += whence == SEEK_CUR ? cursor.position : cursor.bytes.size();
  return cursor.position = offset;
}

int TiffFile::NoteError(TIFF* /*tiff*/, void* self, const char* /*module*/, const char* format,
                        va_list arguments) {
  std::array<char, 256> message{};
  std::vsnprintf(message.data(), message.size(), format, arguments);
  std::string& fault = static_cast<TiffFile*>(self)->fault_;
  if (fault.empty()) fault = message.data();
  return 1;
}

// These codecs only warn as they make up the rest of a strip.
int TiffFile::NoteWarning(TIFF* tiff, void* self, const char* module, const char* format,
                          va_list arguments) {
  // A tag that lies past the end of the file, be it the palette, is only skipped.
  const bool cut_short = std::string_view(format).starts_with("IO error");
  static_cast<TiffFile*>(self)->cut_short_ |= cut_short;
  const std::string_view name = module != nullptr ? module : "";
  const bool fills_in = name == "JPEGLib" || name.starts_with("Fax") || name == "PackBitsDecode";
  return fills_in || cut_short ? NoteError(tiff, self, module, format, arguments) : 1;
}

}  // namespace copymove
