#include "src/io/image_reader.h"

#include <tbb/parallel_invoke.h>

#include <limits>

#include "src/io/files.h"
#include "src/io/formats.h"

namespace copymove {
namespace {

std::string SizeText(std::int64_t width, std::int64_t height) {
  return std::to_string(width) + "x" + std::to_string(height);
}

cv::Mat Upright(cv::Mat pixels, int orientation) {
  if (orientation >= 5 && orientation <= 8) pixels = pixels.t();
  if (orientation == 2 || orientation == 6) cv::flip(pixels, pixels, 1);
  if (orientation == 3 || orientation == 7) cv::flip(pixels, pixels, -1);
  if (orientation == 4 || orientation == 8) cv::flip(pixels, pixels, 0);
  return pixels;
}

const Format& ReadableFormat(const fs::path& path) {
  const Format* format = FormatOf(ReadFile(path, kSignatureBytes));
  if (format == nullptr && HasRawExtension(path)) format = &kCameraRaw;
  if (format == nullptr) throw FileError(path, "not an image in any format that copymove reads");
  if (format->decode == nullptr) throw FileError(path, std::string(format->refusal));
  return *format;
}

Decoded Decode(const fs::path& path, const Format& format, const std::string& bytes,
               const ReadOptions& options) {
  const auto check_size = [&](std::int64_t width, std::int64_t height) {
    if (width < 1 || height < 1) throw CorruptData("its header gives no size");
    if (width > options.max_pixels / height || width * height > std::numeric_limits<int>::max()) {
      throw FileError(path, "the image is " + SizeText(width, height) + ", more than the " +
                                std::to_string(options.max_pixels) + " pixels of --max-pixels");
    }
    if (options.admit) options.admit({static_cast<int>(width), static_cast<int>(height)});
  };
  try {
    return format.decode({{reinterpret_cast<const std::uint8_t*>(bytes.data()), bytes.size()},
                          options.page,
                          check_size});
  } catch (const CameraRaw&) {
    throw FileError(path, std::string(kCameraRaw.refusal));
  } catch (const CorruptData& error) {
    if (format.name == "tiff" && HasRawExtension(path)) {
      throw FileError(path, std::string(kCameraRaw.refusal));
    }
    throw FileError(path,
                    "truncated or corrupt " + std::string(format.name) + " file: " + error.what());
  }
}

}  // namespace

Image ReadImage(const fs::path& path, const ReadOptions& options) {
  return Blaming(path, [&] {
    const Format& format = ReadableFormat(path);
    const std::string bytes = ReadFile(path);
    Decoded decoded;
    std::string sha256;
    tbb::parallel_invoke([&] { sha256 = Sha256(bytes); },
                         [&] { decoded = Decode(path, format, bytes, options); });
    if (decoded.pages > 1) {
      decoded.warnings.push_back("page " + std::to_string(options.page) + " of " +
                                 std::to_string(decoded.pages) +
                                 " was analysed; --page picks another");
    }
    return Image{path,
                 Upright(std::move(decoded.pixels), decoded.orientation),
                 std::string(format.name),
                 sha256,
                 bytes.size(),
                 options.page,
                 decoded.pages,
                 decoded.warnings};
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
