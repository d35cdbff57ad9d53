// TIFF, through libtiff: which pages a file has, and where each is kept.
#include <algorithm>
#include <cstdlib>

#include "src/reading/codecs/tiff_file.h"

namespace copymove {
namespace {

constexpr std::uint16_t kPhotometricLinearRaw = 34892;
constexpr std::uint16_t kAperioYCbCr = 33003;
constexpr std::uint16_t kAperioRgb = 33005;
constexpr int kMaxSlices = 1 << 20;

struct Directory {
  [[nodiscard]] std::int64_t Pages() const { return std::int64_t{slices} * channels; }

  toff_t offset;
  bool below;  // Whether it is a SubIFD of the one before.
  bool full;   // Neither a preview nor a mask.
  bool raw;
  double pixels;
  int slices;
  int channels;
};

Directory DescribeCurrent(const TiffFile& file, bool below) {
  const auto kind = file.Field<std::uint16_t>(TIFFTAG_PHOTOMETRIC);
  const std::uint8_t* version = nullptr;
  return {TIFFCurrentDirOffset(file.get()),
          below,
          (file.Field<std::uint32_t>(TIFFTAG_SUBFILETYPE) &
           (FILETYPE_REDUCEDIMAGE | FILETYPE_MASK)) == 0,
          kind == PHOTOMETRIC_CFA || kind == kPhotometricLinearRaw ||
              TIFFGetField(file.get(), TIFFTAG_DNGVERSION, &version) != 0,
          1.0 * file.Field<std::uint32_t>(TIFFTAG_IMAGEWIDTH) *
              file.Field<std::uint32_t>(TIFFTAG_IMAGELENGTH),
          static_cast<int>(std::clamp<std::uint32_t>(file.Field<std::uint32_t>(TIFFTAG_IMAGEDEPTH),
                                                     1, kMaxSlices)),
          ChannelPages(file)};
}

// The main chain of directories, each followed by its SubIFDs.
std::vector<Directory> ListDirectories(TiffFile& file) {
  const tdir_t count = file.Strictly([&] { return TIFFNumberOfDirectories(file.get()); });
  std::vector<std::pair<Directory, std::vector<toff_t>>> chain;
  for (tdir_t i = 0; i < count; ++i) {
    file.Check(i == 0 || TIFFReadDirectory(file.get()) != 0);
    std::uint16_t children = 0;
    const toff_t* offsets = nullptr;
    TIFFGetField(file.get(), TIFFTAG_SUBIFD, &children, &offsets);
    chain.emplace_back(DescribeCurrent(file, false), std::vector(offsets, offsets + children));
  }
  std::vector<Directory> all;
  for (const auto& [directory, children] : chain) {
    all.push_back(directory);
    for (const toff_t child : children) {
      if (TIFFSetSubDirectory(file.get(), child) != 0) all.push_back(DescribeCurrent(file, true));
    }
  }
  return all;
}

// The full images. One in a SubIFD counts where the directory above it holds a preview.
std::vector<Directory> FullImages(TiffFile& file) {
  // ImageJ gives a large stack one directory, and the number of slices in its description.
  const std::string description = file.Text(TIFFTAG_IMAGEDESCRIPTION);
  const std::size_t images =
      description.starts_with("ImageJ=") ? description.find("\nimages=") : std::string::npos;
  std::vector<Directory> all = ListDirectories(file);
  if (all.size() == 1 && images != std::string::npos) {
    all[0].slices = static_cast<int>(std::clamp<std::int64_t>(
        std::strtol(&description[images + 8], nullptr, 10), 1, kMaxSlices));
  }
  std::vector<Directory> full;
  bool under_preview = false;
  for (const Directory& directory : all) {
    if (!directory.below) under_preview = !directory.full;
    if (directory.full && (!directory.below || under_preview)) full.push_back(directory);
  }
  file.Check(!all.empty());
  if (full.empty()) full.push_back(*std::ranges::max_element(all, {}, &Directory::pixels));
  return full;
}

void CheckCompression(const TiffFile& file) {
  const auto compression = file.Field<std::uint16_t>(TIFFTAG_COMPRESSION);
  if (compression == kAperioYCbCr || compression == kAperioRgb)
    throw Unsupported("Aperio's JPEG 2000 compression");
  if (TIFFIsCODECConfigured(compression) == 0)
    throw Unsupported("compression " + std::to_string(compression));
  if (compression == COMPRESSION_JPEG && file.Field<std::uint16_t>(TIFFTAG_BITSPERSAMPLE) != 8) {
    throw Unsupported("JPEG compression of other than 8 bits");
  }
}

// libtiff finds the slices of a tiled volume itself. Those in strips follow one another.
int GoToSlice(TiffFile& file, const Directory& directory, int slice) {
  if (directory.slices == 1 ||
      (TIFFIsTiled(file.get()) != 0 && file.Field<std::uint32_t>(TIFFTAG_IMAGEDEPTH) > 1))
    return slice;
  const bool separate = file.Field<std::uint16_t>(TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE &&
                        file.Field<std::uint16_t>(TIFFTAG_SAMPLESPERPIXEL) > 1;
  const bool plain = file.Field<std::uint16_t>(TIFFTAG_COMPRESSION) == COMPRESSION_NONE &&
                     TIFFIsTiled(file.get()) == 0;
  if (separate) throw Unsupported("a stack in strips with a plane for each channel");
  if (slice > 0 && !plain) throw Unsupported("later slices of a compressed stack in one directory");
  file.SkipBytes(slice *
                 TIFFVStripSize64(file.get(), file.Field<std::uint32_t>(TIFFTAG_IMAGELENGTH)));
  return 0;
}

}  // namespace

bool IsTiffLikeRaw(std::span<const std::uint8_t> bytes, bool named_as_raw) {
  try {
    TiffFile file(bytes);
    const bool from_camera = !file.Text(TIFFTAG_MAKE).empty();
    if ((from_camera && named_as_raw) || DescribeCurrent(file, false).raw) return true;
    const std::vector<Directory> all = ListDirectories(file);
    const auto is_larger = [&](const Directory& directory) {
      // LibRaw takes a maker's plain grey image for a mosaic too, and rounds its size up.
      constexpr double kPreviewShare = 0.9;
      return kPreviewShare * static_cast<double>(MosaicPixels(bytes)) > directory.pixels;
    };
    return std::ranges::any_of(all, &Directory::raw) ||
           (from_camera && !all.empty() &&
            is_larger(*std::ranges::max_element(all, {}, &Directory::pixels)));
  } catch (const CorruptData&) {
    return named_as_raw || MosaicPixels(bytes) > 0;
  }
}

Decoded DecodeTiff(const DecodeRequest& request) {
  TiffFile file(request.bytes);
  const std::string description = file.Text(TIFFTAG_IMAGEDESCRIPTION);
  const std::vector<Directory> images = FullImages(file);
  std::int64_t pages = 0;
  for (const Directory& image : images) pages += image.Pages();
  Decoded decoded{.pages = static_cast<int>(std::min<std::int64_t>(pages, kMaxSlices))};
  decoded.is_stack = pages > 1 && (images.size() == 1 || description.starts_with("ImageJ=") ||
                                   description.find("<OME") != std::string::npos);
  request.CheckPage(decoded.pages);
  int within = request.page - 1;
  auto image = images.begin();
  for (; within >= image->Pages(); ++image) within -= static_cast<int>(image->Pages());
  file.Check(TIFFSetSubDirectory(file.get(), image->offset) != 0);

  CheckCompression(file);
  const auto width = file.Field<std::uint32_t>(TIFFTAG_IMAGEWIDTH);
  const auto height = file.Field<std::uint32_t>(TIFFTAG_IMAGELENGTH);
  request.check_size(width, height);
  decoded.orientation = file.Field<std::uint16_t>(TIFFTAG_ORIENTATION, 1);
  ReadExif(request.bytes, decoded.claims);
  const cv::Size size(static_cast<int>(width), static_cast<int>(height));
  const int slice = GoToSlice(file, *image, within / image->channels);
  decoded.pixels =
      file.Strictly([&] { return ReadTiffPixels(file, size, slice, within % image->channels); });
  decoded.palette = TiffPalette(file);
  if (image->channels > 1)
    decoded.warnings.emplace_back("each of its further channels is a page of its own");
  if (!image->full)
    decoded.warnings.emplace_back(
        "the file calls this image a reduced preview, and holds no other");
  return decoded;
}

}  // namespace copymove
