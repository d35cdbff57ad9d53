// From the strips or tiles of one TIFF directory to pixels.
#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <limits>
#include <numeric>

#include "src/reading/codecs/tiff_file.h"

namespace copymove {
namespace {

constexpr std::uint32_t kGdalNoData = 42113;
constexpr int kMaxSamples = 64;

// The OpenCV depth that holds the samples as they are stored, or -1.
int StoredDepth(int bits, int format) {
  if (format == SAMPLEFORMAT_IEEEFP) {
    if (bits == 16) return CV_16F;
    return bits == 32 ? CV_32F : (bits == 64 ? CV_64F : -1);
  }
  if (format > SAMPLEFORMAT_VOID) return -1;
  if (bits == 32) return CV_32S;
  if (format == SAMPLEFORMAT_INT) return bits == 8 ? CV_8S : (bits == 16 ? CV_16S : -1);
  return bits == 8 ? CV_8U : (bits > 0 && bits <= 16 ? CV_16U : -1);
}

// One plane of a slice, of OpenCV's `type`, from its strips or tiles.
cv::Mat ReadPlane(const TiffFile& file, cv::Size size, int type, int plane, int slice) {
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
  // A tile of a volume may hold several slices.
  const std::int64_t first_row =
      height * (slice % std::max(1U, file.Field<std::uint32_t>(TIFFTAG_TILEDEPTH)));
  std::vector<std::uint8_t> piece(row_bytes * (first_row + height));
  cv::Mat samples(size, type);
  for (int top = 0; top < size.height; top += static_cast<int>(height)) {
    const auto rows = static_cast<int>(std::min<std::int64_t>(height, size.height - top));
    for (int left = 0; left < size.width; left += static_cast<int>(width)) {
      const tmsize_t read =
          tiled ? TIFFReadEncodedTile(tiff, TIFFComputeTile(tiff, left, top, slice, plane),
                                      piece.data(), std::ssize(piece))
                : TIFFReadEncodedStrip(tiff, TIFFComputeStrip(tiff, top, plane), piece.data(),
                                       rows * row_bytes);
      file.Check(read >= (first_row + rows) * row_bytes);
      const std::size_t count =
          std::min<std::int64_t>(width, size.width - left) * samples.channels();
      for (int y = 0; y < rows; ++y) {
        const std::uint8_t* row = &piece[(first_row + y) * row_bytes];
        if (bits % 8 == 0) {
          std::memcpy(samples.ptr(top + y, left), row, count * bits / 8);
        } else {
          UnpackRow(row, bits, {samples.ptr<std::uint16_t>(top + y, left), count});
        }
      }
    }
  }
  return samples;
}

// The samples numbered in `wanted`, in 8 bits, 16 bits or float.
std::vector<cv::Mat> ReadPlanes(const TiffFile& file, cv::Size size, int depth,
                                const std::vector<int>& wanted, int slice) {
  const int stored = file.Field<std::uint16_t>(TIFFTAG_SAMPLESPERPIXEL);
  if (stored > kMaxSamples) throw Unsupported(std::to_string(stored) + " channels");
  file.Check(wanted.back() < stored);
  const bool separate = file.Field<std::uint16_t>(TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE;
  const bool is_unsigned = file.Field<std::uint16_t>(TIFFTAG_SAMPLEFORMAT) == SAMPLEFORMAT_UINT;
  const cv::Mat all =
      separate ? cv::Mat() : ReadPlane(file, size, CV_MAKETYPE(depth, stored), 0, slice);
  std::vector<cv::Mat> planes;
  for (const int sample : wanted) {
    cv::Mat plane = separate ? ReadPlane(file, size, depth, sample, slice) : cv::Mat();
    if (!separate) cv::extractChannel(all, plane, sample);
    if (depth == CV_32S && is_unsigned) {
      plane ^= std::numeric_limits<std::int32_t>::min();
      plane.convertTo(plane, CV_64F, 1, 0x1p31);
    }
    if (depth != CV_8U && depth != CV_16U) plane.convertTo(plane, CV_32F);
    planes.push_back(plane);
  }
  return planes;
}

// Which sample is alpha, or -1, and whether the colours were multiplied by it.
std::pair<int, bool> AlphaOf(const TiffFile& file) {
  std::uint16_t count = 0;
  const std::uint16_t* kinds = nullptr;
  TIFFGetField(file.get(), TIFFTAG_EXTRASAMPLES, &count, &kinds);
  const int first = file.Field<std::uint16_t>(TIFFTAG_SAMPLESPERPIXEL) - count;
  for (int i = 0; first >= 1 && i < count; ++i) {
    if (kinds[i] != EXTRASAMPLE_UNSPECIFIED) return {first + i, kinds[i] == EXTRASAMPLE_ASSOCALPHA};
  }
  return {-1, false};
}

// The samples after those of the picture itself, each of which holds a grey picture.
std::vector<int> FurtherChannels(const TiffFile& file) {
  const auto kind = file.Field<std::uint16_t>(TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK);
  const int colours = kind == PHOTOMETRIC_SEPARATED                                   ? 4
                      : kind <= PHOTOMETRIC_MINISBLACK || kind == PHOTOMETRIC_PALETTE ? 1
                                                                                      : 3;
  std::vector<int> samples;
  for (int c = colours; c < file.Field<std::uint16_t>(TIFFTAG_SAMPLESPERPIXEL); ++c)
    samples.push_back(c);
  std::erase(samples, AlphaOf(file).first);
  return samples;
}

// Where every colour has the value that GDAL declares to mean no data. Empty if there is none.
cv::Mat NoData(const TiffFile& file, std::span<const cv::Mat> colours) {
  const std::string text = file.Text(kGdalNoData);
  char* end = nullptr;
  const float value = std::strtof(text.c_str(), &end);
  if (end == text.c_str() || std::isnan(value)) return {};
  cv::Mat missing = colours[0] == value;
  for (const cv::Mat& plane : colours.subspan(1)) missing &= plane == value;
  return cv::countNonZero(missing) > 0 ? missing : cv::Mat();
}

std::vector<cv::Mat> ThroughPalette(const TiffFile& file, const cv::Mat& indices, int bits) {
  std::array<const std::uint16_t*, 3> maps{};
  file.Check(TIFFGetField(file.get(), TIFFTAG_COLORMAP, maps.data(), &maps[1], &maps[2]) != 0);
  const auto is_narrow = [&](const std::uint16_t* map) {
    return *std::max_element(map, map + (1 << bits)) < 256;
  };
  // Old writers store 8-bit colours.
  const double gain = std::ranges::all_of(maps, is_narrow) ? 257 : 1;
  std::vector<cv::Mat> planes;
  for (const std::uint16_t* map : maps) {
    cv::Mat1w plane;
    indices.convertTo(plane, CV_16U);
    for (std::uint16_t& value : plane) value = map[value];
    plane.convertTo(planes.emplace_back(), bits > 8 ? CV_16U : CV_8U, bits > 8 ? gain : gain / 257);
  }
  return planes;
}

// Grey, palette, RGB or CMYK, at its full precision. `wanted` numbers the samples of the colour.
cv::Mat ReadSamples(const TiffFile& file, cv::Size size, int depth, int kind,
                    std::vector<int> wanted, int slice) {
  const int bits = file.Field<std::uint16_t>(TIFFTAG_BITSPERSAMPLE);
  const std::size_t colours = wanted.size();
  const auto [alpha, premultiplied] = AlphaOf(file);
  if (alpha > wanted.back()) wanted.push_back(alpha);
  std::vector<cv::Mat> planes = ReadPlanes(file, size, depth, wanted, slice);
  const cv::Mat missing = NoData(file, std::span(planes).first(colours));
  const std::vector<cv::Mat> mapped =
      kind == PHOTOMETRIC_PALETTE ? ThroughPalette(file, planes[0], bits) : std::vector<cv::Mat>();
  if (depth == CV_16U && bits < 16) {
    const int full = bits < 8 ? CV_8U : CV_16U;
    for (cv::Mat& plane : planes) plane.convertTo(plane, full, WhiteOf(full) / ((1 << bits) - 1));
  }
  const double white = WhiteOf(planes[0].depth());
  if (premultiplied && planes.size() > colours) Unpremultiply(planes);
  cv::Mat opacity = planes.size() > colours ? planes.back() : cv::Mat();
  planes.resize(colours);
  if (kind == PHOTOMETRIC_MINISWHITE || kind == PHOTOMETRIC_SEPARATED) {
    for (cv::Mat& plane : planes) plane = white - plane;
  }
  if (!mapped.empty()) planes = mapped;
  if (!missing.empty()) {
    if (opacity.empty()) opacity = cv::Mat(size, planes[0].type(), white);
    opacity.setTo(0, missing);
  }
  if (!opacity.empty()) planes.push_back(opacity);
  cv::Mat samples;
  cv::merge(planes, samples);
  return kind == PHOTOMETRIC_SEPARATED ? FromInvertedCmyk(samples) : FromRgbOrder(samples);
}

// Whatever else libtiff can turn into 8-bit colour: YCbCr, Lab and LogLuv.
cv::Mat ReadAsRgba(const TiffFile& file, cv::Size size) {
  std::array<char, 1024> reason{};
  TIFFRGBAImage reader{};
  if (TIFFRGBAImageBegin(&reader, file.get(), 1, reason.data()) == 0)
    throw Unsupported(reason.data());
  const auto owner = Owned(&reader, TIFFRGBAImageEnd);
  // Asking for the orientation that the file has leaves the rows as they are stored.
  reader.req_orientation = reader.orientation;
  cv::Mat samples(size, CV_8UC4);
  file.Check(TIFFRGBAImageGet(&reader, samples.ptr<std::uint32_t>(), size.width, size.height) != 0);
  return FromRgbOrder(samples);
}

}  // namespace

int ChannelPages(const TiffFile& file) {
  return 1 + static_cast<int>(FurtherChannels(file).size());
}

std::vector<cv::Vec3b> TiffPalette(const TiffFile& file) {
  if (file.Field<std::uint16_t>(TIFFTAG_PHOTOMETRIC) != PHOTOMETRIC_PALETTE ||
      file.Field<std::uint16_t>(TIFFTAG_BITSPERSAMPLE) != 8)
    return {};
  cv::Mat1b numbers(256, 1);
  std::iota(numbers.begin(), numbers.end(), 0);
  cv::Mat colours;
  cv::merge(ThroughPalette(file, numbers, 8), colours);
  return FromRgbOrder(colours);
}

cv::Mat ReadTiffPixels(const TiffFile& file, cv::Size size, int slice, int channel) {
  const int bits = file.Field<std::uint16_t>(TIFFTAG_BITSPERSAMPLE);
  const int depth = StoredDepth(bits, file.Field<std::uint16_t>(TIFFTAG_SAMPLEFORMAT));
  auto kind = file.Field<std::uint16_t>(TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK);
  if (channel > 0) kind = std::min<std::uint16_t>(kind, PHOTOMETRIC_MINISBLACK);
  const bool whole = depth == CV_8U || depth == CV_16U;
  std::vector<int> wanted;
  if (kind <= PHOTOMETRIC_MINISBLACK) {
    wanted = {channel == 0 ? 0 : FurtherChannels(file).at(channel - 1)};
  } else if (kind == PHOTOMETRIC_RGB) {
    wanted = {0, 1, 2};
  } else if (kind == PHOTOMETRIC_PALETTE && whole) {
    wanted = {0};
  } else if (kind == PHOTOMETRIC_SEPARATED && whole &&
             file.Field<std::uint16_t>(TIFFTAG_SAMPLESPERPIXEL) >= 4) {
    wanted = {0, 1, 2, 3};
  }
  if (depth >= 0 && !wanted.empty()) return ReadSamples(file, size, depth, kind, wanted, slice);
  if (slice > 0 || channel > 0) throw Unsupported("later slices or channels in this colour space");
  return ReadAsRgba(file, size);
}

}  // namespace copymove
