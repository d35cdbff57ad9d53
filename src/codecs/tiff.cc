// TIFF, through libtiff.
#include <tiffio.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <string_view>

#include "src/codecs/decoder.h"

namespace copymove {
namespace {

constexpr std::uint16_t kPhotometricLinearRaw = 34892;

class TiffFile {
 public:
  explicit TiffFile(std::span<const std::uint8_t> bytes) : cursor_{bytes} {
    const auto options = Owned(TIFFOpenOptionsAlloc(), TIFFOpenOptionsFree);
    TIFFOpenOptionsSetErrorHandlerExtR(options.get(), NoteError, this);
    TIFFOpenOptionsSetWarningHandlerExtR(options.get(), NoteWarning, this);
    tiff_.reset(TIFFClientOpenExt(
        "", "rm", &cursor_, Read, [](thandle_t, void*, tmsize_t) -> tmsize_t { return -1; }, Seek,
        [](thandle_t) { return 0; },
        [](thandle_t cursor) -> toff_t { return static_cast<Cursor*>(cursor)->bytes.size(); },
        nullptr, nullptr, options.get()));
    Check(tiff_ != nullptr && !cut_short_);
  }

  [[nodiscard]] TIFF* get() const { return tiff_.get(); }

  // The tag's value, or its default, or `otherwise`.
  template <class T>
  [[nodiscard]] T Field(std::uint32_t tag, T otherwise = 0) const {
    TIFFGetFieldDefaulted(get(), tag, &otherwise);
    return otherwise;
  }

  void Check(bool succeeded) const {
    if (!succeeded) throw CorruptData(fault_.empty() ? "it cannot be read" : fault_);
  }
  // Returns work(), and also fails on any fault that libtiff reports meanwhile but goes on from.
  template <class Work>
  auto Strictly(const Work& work) {
    fault_.clear();
    auto result = work();
    Check(fault_.empty());
    return result;
  }

 private:
  static tmsize_t Read(thandle_t cursor, void* into, tmsize_t count) {
    return static_cast<tmsize_t>(static_cast<Cursor*>(cursor)->Read(into, count));
  }
  static toff_t Seek(thandle_t handle, toff_t offset, int whence) {
    auto* cursor = static_cast<Cursor*>(handle);
    if (whence != SEEK_SET) offset += whence == SEEK_CUR ? cursor->position : cursor->bytes.size();
    return cursor->position = offset;
  }
  static int NoteError(TIFF* /*tiff*/, void* self, const char* /*module*/, const char* format,
                       va_list arguments) {
    std::array<char, 256> message{};
    std::vsnprintf(message.data(), message.size(), format, arguments);
    std::string& fault = static_cast<TiffFile*>(self)->fault_;
    if (fault.empty()) fault = message.data();
    return 1;
  }
  // These codecs only warn as they make up the rest of a strip.
  static int NoteWarning(TIFF* tiff, void* self, const char* module, const char* format,
                         va_list arguments) {
    // A tag that lies past the end of the file, be it the palette, is only passed over.
    const bool cut_short = std::string_view(format).starts_with("IO error");
    static_cast<TiffFile*>(self)->cut_short_ |= cut_short;
    const std::string_view name = module != nullptr ? module : "";
    const bool fills_in = name == "JPEGLib" || name.starts_with("Fax") || name == "PackBitsDecode";
    return fills_in || cut_short ? NoteError(tiff, self, module, format, arguments) : 1;
  }

  Cursor cursor_;
  bool cut_short_ = false;
  std::string fault_;
  std::unique_ptr<TIFF, void (*)(TIFF*)> tiff_{nullptr, TIFFClose};
};

// Raw files show a small preview first, and keep the sensor's data in a directory below it.
bool IsCameraRaw(const TiffFile& file) {
  const auto holds_raw = [&] {
    const auto kind = file.Field<std::uint16_t>(TIFFTAG_PHOTOMETRIC);
    return kind == PHOTOMETRIC_CFA || kind == kPhotometricLinearRaw;
  };
  const std::uint8_t* version = nullptr;
  if (holds_raw() || TIFFGetField(file.get(), TIFFTAG_DNGVERSION, &version) != 0) return true;
  std::uint16_t count = 0;
  const toff_t* offsets = nullptr;
  if (TIFFGetField(file.get(), TIFFTAG_SUBIFD, &count, &offsets) == 0) return false;
  const std::vector<toff_t> directories(offsets, offsets + count);
  return std::ranges::any_of(directories, [&](toff_t offset) {
    return TIFFSetSubDirectory(file.get(), offset) != 0 && holds_raw();
  });
}

// The OpenCV depth that holds the samples as they are stored, or -1.
int StoredDepth(int bits, int format) {
  if (format == SAMPLEFORMAT_IEEEFP) {
    if (bits == 16) return CV_16F;
    return bits == 32 ? CV_32F : (bits == 64 ? CV_64F : -1);
  }
  if (bits == 32) return CV_32S;
  if (format == SAMPLEFORMAT_INT) return bits == 8 ? CV_8S : (bits == 16 ? CV_16S : -1);
  return bits == 8 ? CV_8U : (bits > 8 && bits <= 16 ? CV_16U : -1);
}

void UnpackRow(const std::uint8_t* packed, int bits, std::span<std::uint16_t> samples) {
  std::uint32_t window = 0;
  int held = 0;
  for (std::uint16_t& sample : samples) {
    for (; held < bits; held += 8) window = window << 8 | *packed++;
    held -= bits;
    sample = window >> held & ((1U << bits) - 1);
  }
}

// One plane of the page, with `channels` samples a pixel, from its strips or tiles.
cv::Mat ReadPlane(const TiffFile& file, cv::Size size, int type, int plane) {
  TIFF* tiff = file.get();
  const bool tiled = TIFFIsTiled(tiff) != 0;
  const std::int64_t width = tiled ? file.Field<std::uint32_t>(TIFFTAG_TILEWIDTH) : size.width;
  const std::int64_t height =
      tiled ? file.Field<std::uint32_t>(TIFFTAG_TILELENGTH)
            : std::min<std::uint32_t>(file.Field<std::uint32_t>(TIFFTAG_ROWSPERSTRIP), size.height);
  constexpr std::int64_t kMaxTileOverhang = 4096;
  file.Check(width > 0 && height > 0 && width <= size.width + kMaxTileOverhang &&
             height <= size.height + kMaxTileOverhang);
  const int bits = file.Field<std::uint16_t>(TIFFTAG_BITSPERSAMPLE);
  const std::int64_t row_bytes = (width * CV_MAT_CN(type) * bits + 7) / 8;
  std::vector<std::uint8_t> piece(row_bytes * height);
  cv::Mat samples(size, type);
  for (int top = 0; top < size.height; top += static_cast<int>(height)) {
    const auto rows = static_cast<int>(std::min<std::int64_t>(height, size.height - top));
    for (int left = 0; left < size.width; left += static_cast<int>(width)) {
      const tmsize_t read =
          tiled ? TIFFReadEncodedTile(tiff, TIFFComputeTile(tiff, left, top, 0, plane),
                                      piece.data(), std::ssize(piece))
                : TIFFReadEncodedStrip(tiff, TIFFComputeStrip(tiff, top, plane), piece.data(),
                                       rows * row_bytes);
      file.Check(read >= rows * row_bytes);
      const std::size_t count =
          std::min<std::int64_t>(width, size.width - left) * samples.channels();
      for (int y = 0; y < rows; ++y) {
        if (bits % 8 == 0) {
          std::memcpy(samples.ptr(top + y, left), &piece[y * row_bytes], count * bits / 8);
        } else {
          UnpackRow(&piece[y * row_bytes], bits,
                    {samples.ptr<std::uint16_t>(top + y, left), count});
        }
      }
    }
  }
  return samples;
}

bool FirstExtraIsAlpha(const TiffFile& file) {
  std::uint16_t count = 0;
  const std::uint16_t* kinds = nullptr;
  TIFFGetField(file.get(), TIFFTAG_EXTRASAMPLES, &count, &kinds);
  return count > 0 && kinds[0] != EXTRASAMPLE_UNSPECIFIED;
}

// Grey, RGB or CMYK at its full precision. `colours` is how many samples hold the colour.
cv::Mat ReadSamples(const TiffFile& file, cv::Size size, int depth, int colours) {
  constexpr int kMaxSamples = 16;
  const int stored = file.Field<std::uint16_t>(TIFFTAG_SAMPLESPERPIXEL);
  if (stored < colours || stored > kMaxSamples) {
    throw std::runtime_error("a TIFF with " + std::to_string(stored) + " channels cannot be read");
  }
  const int wanted = colours + (colours < 4 && stored > colours && FirstExtraIsAlpha(file) ? 1 : 0);
  std::vector<cv::Mat> planes;
  if (file.Field<std::uint16_t>(TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE) {
    for (int plane = 0; plane < wanted; ++plane)
      planes.push_back(ReadPlane(file, size, depth, plane));
  } else {
    cv::split(ReadPlane(file, size, CV_MAKETYPE(depth, stored), 0), planes);
    planes.resize(wanted);
  }
  const bool is_unsigned = file.Field<std::uint16_t>(TIFFTAG_SAMPLEFORMAT) == SAMPLEFORMAT_UINT;
  for (cv::Mat& plane : planes) {
    if (depth == CV_32S && is_unsigned) {
      plane ^= std::numeric_limits<std::int32_t>::min();
      plane.convertTo(plane, CV_64F, 1, 0x1p31);
    }
    if (depth != CV_8U && depth != CV_16U) plane.convertTo(plane, CV_32F);
  }
  if (file.Field<std::uint16_t>(TIFFTAG_PHOTOMETRIC) == PHOTOMETRIC_MINISWHITE) {
    const int bits = file.Field<std::uint16_t>(TIFFTAG_BITSPERSAMPLE);
    planes[0] = (planes[0].depth() == CV_32F ? 1 : (1 << bits) - 1) - planes[0];
  }
  cv::Mat samples;
  cv::merge(planes, samples);
  return colours == 4 ? FromInvertedCmyk(~samples) : FromRgbOrder(samples);
}

// Whatever else libtiff can turn into 8-bit colour: palettes, YCbCr, Lab, bilevel scans.
cv::Mat ReadAsRgba(const TiffFile& file, cv::Size size, int orientation) {
  std::array<char, 1024> reason{};
  if (TIFFRGBAImageOK(file.get(), reason.data()) == 0) throw std::runtime_error(reason.data());
  cv::Mat samples(size, CV_8UC4);
  // Asking for the orientation that the file has leaves the rows as they are stored.
  file.Check(TIFFReadRGBAImageOriented(file.get(), size.width, size.height,
                                       samples.ptr<std::uint32_t>(), orientation, 1) != 0);
  return FromRgbOrder(samples);
}

cv::Mat ReadPage(const TiffFile& file, cv::Size size, int orientation) {
  const int depth = StoredDepth(file.Field<std::uint16_t>(TIFFTAG_BITSPERSAMPLE),
                                file.Field<std::uint16_t>(TIFFTAG_SAMPLEFORMAT));
  const auto kind = file.Field<std::uint16_t>(TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK);
  if (depth >= 0 && kind <= PHOTOMETRIC_RGB) {
    return ReadSamples(file, size, depth, kind == PHOTOMETRIC_RGB ? 3 : 1);
  }
  if (kind == PHOTOMETRIC_SEPARATED && (depth == CV_8U || depth == CV_16U)) {
    return ReadSamples(file, size, depth, 4);
  }
  return ReadAsRgba(file, size, orientation);
}

}  // namespace

Decoded DecodeTiff(const DecodeRequest& request) {
  TiffFile file(request.bytes);
  Decoded decoded;
  decoded.pages =
      static_cast<int>(file.Strictly([&] { return TIFFNumberOfDirectories(file.get()); }));
  if (IsCameraRaw(file)) throw CameraRaw();
  request.CheckPage(decoded.pages);
  file.Check(TIFFSetDirectory(file.get(), request.page - 1) != 0);
  const auto width = file.Field<std::uint32_t>(TIFFTAG_IMAGEWIDTH);
  const auto height = file.Field<std::uint32_t>(TIFFTAG_IMAGELENGTH);
  request.check_size(width, height);
  decoded.orientation = file.Field<std::uint16_t>(TIFFTAG_ORIENTATION, 1);
  const cv::Size size(static_cast<int>(width), static_cast<int>(height));
  decoded.pixels = file.Strictly([&] { return ReadPage(file, size, decoded.orientation); });
  const int stored = file.Field<std::uint16_t>(TIFFTAG_SAMPLESPERPIXEL);
  if (decoded.pixels.channels() == 1 && stored > 1) {
    decoded.warnings.push_back("only the first of " + std::to_string(stored) +
                               " channels was analysed");
  }
  return decoded;
}

}  // namespace copymove
