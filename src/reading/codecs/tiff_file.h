// An open TIFF file, and the samples of its current directory.
#pragma once

#include <tiffio.h>

#include <string>

#include "src/reading/codecs/decoder.h"

namespace copymove {

class TiffFile {
 public:
  explicit TiffFile(std::span<const std::uint8_t> bytes);
  TiffFile(const TiffFile&) = delete;
  TiffFile& operator=(const TiffFile&) = delete;

  [[nodiscard]] TIFF* get() const { return tiff_.get(); }

  // The tag's value, or its default, or `otherwise`.
  template <class T>
  [[nodiscard]] T Field(std::uint32_t tag, T otherwise = 0) const {
    TIFFGetFieldDefaulted(get(), tag, &otherwise);
    return otherwise;
  }
  // Empty if the tag is absent.
  [[nodiscard]] std::string Text(std::uint32_t tag) const;

  void Check(bool succeeded) const;
  // Returns work(), and also fails on any fault that libtiff reports meanwhile but goes on from.
  template <class Work>
  auto Strictly(const Work& work) {
    fault_.clear();
    auto result = work();
    Check(fault_.empty());
    return result;
  }

  // From now on strips are read this many bytes further on, where a stack keeps its later slices.
  void SkipBytes(std::uint64_t count) { skipped_ = count; }

 private:
  static tmsize_t Read(thandle_t self, void* into, tmsize_t count);
  static toff_t Seek(thandle_t self, toff_t offset, int whence);
  static int NoteError(TIFF* tiff, void* self, const char* module, const char* format,
                       va_list arguments);
  static int NoteWarning(TIFF* tiff, void* self, const char* module, const char* format,
                         va_list arguments);

  Cursor cursor_;
  std::uint64_t skipped_ = 0;
  bool cut_short_ = false;
  std::string fault_;
  std::unique_ptr<TIFF, void (*)(TIFF*)> tiff_{nullptr, TIFFClose};
};

// The pictures in the current directory: its own, and each further channel that is not alpha.
int ChannelPages(const TiffFile& file);

// One of those, from 0, as Decoded holds it. `slice` counts from 0 in a tiled volume.
cv::Mat ReadTiffPixels(const TiffFile& file, cv::Size size, int slice, int channel);

// As in Decoded.
std::vector<cv::Vec3b> TiffPalette(const TiffFile& file);

}  // namespace copymove
