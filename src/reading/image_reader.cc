#include "src/reading/image_reader.h"

#include <tbb/parallel_invoke.h>

#include <limits>

#include "src/base/files.h"
#include "src/base/text.h"
#include "src/reading/codecs/encoders.h"
#include "src/reading/formats.h"

namespace copymove {
namespace {

const Format& ReadableFormat(std::string_view start, const fs::path& path) {
  const Format* format = FormatOf(start, path);
  if (format == nullptr) throw FileError(path, "not an image in any format that copymove reads");
  if (format->decode == nullptr) throw FileError(path, std::string(format->refusal));
  return *format;
}

Decoded Decode(const fs::path& path, const Format& format, const std::string& bytes,
               const ReadOptions& options) {
  const std::string name(format.name);
  try {
    return format.decode(
        {BytesOf(bytes), options.page,
         [&](std::int64_t width, std::int64_t height) { CheckSize(width, height, options); }});
  } catch (const Unsupported& kind) {
    throw FileError(path, "unsupported kind of " + name + " file: " + kind.what() +
                              "; convert it to PNG or plain TIFF with a program that opens it");
  } catch (const CorruptData& error) {
    throw FileError(path, "truncated or corrupt " + name + " file: " + error.what());
  }
}

// Empty if it cannot be read.
std::string PlainThumbnail(const std::string& jpeg, int orientation) {
  constexpr int kQuality = 95;
  constexpr std::int64_t kMostPixels = 1'000'000;
  try {
    const auto check = [](std::int64_t width, std::int64_t height) {
      CheckSize(width, height, {.max_pixels = kMostPixels});
    };
    cv::Mat pixels = DecodeJpeg({BytesOf(jpeg), 1, check}).pixels;
    if (pixels.channels() == 1) cv::merge(std::vector(3, pixels), pixels);
    return EncodeJpeg(Upright(pixels, orientation), kQuality);
  } catch (const std::runtime_error&) {
    return "";
  }
}

}  // namespace

void CheckSize(std::int64_t width, std::int64_t height, const ReadOptions& options) {
  if (width < 1 || height < 1) throw CorruptData("its header gives no size");
  if (width > options.max_pixels / height || width * height > std::numeric_limits<int>::max()) {
    throw std::runtime_error("the image is " + SizeText(width, height) +
                             ", more than the limit of " + std::to_string(options.max_pixels) +
                             " pixels; --max-pixels raises it");
  }
  if (options.admit) options.admit({static_cast<int>(width), static_cast<int>(height)});
}

cv::Mat Upright(cv::Mat pixels, int orientation) {
  if (orientation >= 5 && orientation <= 8) pixels = pixels.t();
  if (orientation == 2 || orientation == 6) cv::flip(pixels, pixels, 1);
  if (orientation == 3 || orientation == 7) cv::flip(pixels, pixels, -1);
  if (orientation == 4 || orientation == 8) cv::flip(pixels, pixels, 0);
  return pixels;
}

Image DecodeImage(const std::string& bytes, const fs::path& path, const ReadOptions& options) {
  return WithFileContext(path, [&] {
    const Format* format = &ReadableFormat(bytes, path);
    if (format->name == "tiff" && IsTiffLikeRaw(BytesOf(bytes), HasRawExtension(path)))
      format = &kCameraRaw;
    Decoded decoded = Decode(path, *format, bytes, options);
    if (options.as_stored) decoded.orientation = 1;
    Claims& claims = decoded.claims;
    ReadXmp(bytes, claims);
    if (!options.location) claims.location.clear();
    if (!claims.thumbnail.empty())
      claims.thumbnail = PlainThumbnail(claims.thumbnail, decoded.orientation);
    return Image{.path = path,
                 .pixels = Upright(std::move(decoded.pixels), decoded.orientation),
                 .format = std::string(format->name),
                 .file_size = bytes.size(),
                 .page = options.page,
                 .pages = decoded.pages,
                 .warnings = decoded.warnings,
                 .development = decoded.development,
                 .claims = claims,
                 .is_stack = decoded.is_stack,
                 .palette = decoded.palette};
  });
}

Image ReadImage(const fs::path& path, const ReadOptions& options) {
  return WithFileContext(path, [&] {
    // A large file of another kind is refused without reading it all.
    ReadableFormat(ReadFile(path, kSignatureBytes), path);
    const std::string bytes = ReadFile(path);
    Image image;
    std::string sha256;
    tbb::parallel_invoke([&] { sha256 = Sha256(bytes); },
                         [&] { image = DecodeImage(bytes, path, options); });
    image.sha256 = sha256;
    if (image.pages > 1) {
      image.warnings.push_back("page " + std::to_string(options.page) + " of " +
                               std::to_string(image.pages) + " was analysed; --page picks another" +
                               (image.format == "tiff" ? ", and copymove screen reads all" : ""));
    }
    return image;
  });
}

cv::Mat1b ReadMask(const fs::path& path, cv::Size size, const std::string& role) {
  const auto refuse_size = [&](cv::Size found) {
    throw FileError(path, "the " + role + " is " + SizeText(found.width, found.height) +
                              ", but the image is " + SizeText(size.width, size.height));
  };
  const Image image =
      ReadImage(path, {.max_pixels = std::numeric_limits<int>::max(), .admit = [&](cv::Size found) {
                         if (found.area() != size.area()) refuse_size(found);
                       }});
  if (image.pixels.size() != size) refuse_size(image.pixels.size());
  std::vector<cv::Mat> channels;
  cv::split(image.pixels, channels);
  cv::Mat levels = channels[0];
  bool coloured = false;
  for (int c = 1; c < std::min(image.pixels.channels(), 3); ++c) {
    coloured = coloured || cv::norm(channels[c], channels[0], cv::NORM_INF) > 0;
    levels = cv::max(levels, channels[c]);
  }
  if (channels.size() == 4) levels.setTo(0, channels[3] == 0);
  // JPEG leaves faint ripples round every edge.
  if (image.format == "jpeg") return levels > cv::norm(levels, cv::NORM_INF) / 2;
  if (coloured) return levels > 0;
  cv::Mat1b mask;
  cv::normalize(levels, mask, 255, 0, cv::NORM_INF, CV_8U);
  return mask;
}

}  // namespace copymove
