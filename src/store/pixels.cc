#include "src/store/pixels.h"

#include "src/analysis/analysis.h"
#include "src/base/files.h"
#include "src/reading/codecs/encoders.h"

namespace copymove {
namespace {

// PNG has no floats. After this come the number of channels, as a digit, and their bytes as a grey
// PNG.
constexpr std::string_view kFloats = "floats";

}  // namespace

fs::path PixelsPath(const fs::path& folder, const std::string& digest) {
  return folder / "pixels" / digest.substr(0, 2) / digest;
}

std::string PackPixels(const Picture& picture) {
  const std::string& format = picture.format;
  if (!picture.file.empty() && (format == "jpeg" || format == "png" || HidesItsLoss(format)))
    return std::string(picture.file);
  const cv::Mat& pixels = picture.pixels;
  if (pixels.depth() != CV_32F) return EncodePng(pixels);
  return std::string(kFloats) + std::to_string(pixels.channels()) +
         EncodePng(cv::Mat(pixels.rows, pixels.cols * static_cast<int>(pixels.elemSize()), CV_8U,
                           pixels.data, pixels.step));
}

std::string ReadPacked(const fs::path& path, const std::string& checksum) {
  std::string bytes = ReadFile(path);
  if (Sha256(bytes) != checksum) throw FileError(path, "is damaged");
  return bytes;
}

cv::Mat UnpackPixels(const std::string& bytes, const fs::path& path) {
  const ReadOptions any_size{.max_pixels = std::numeric_limits<int>::max()};
  if (!bytes.starts_with(kFloats)) return DecodeImage(bytes, path, any_size).pixels;
  const int channels = bytes.at(kFloats.size()) - '0';
  const cv::Mat raw = DecodeImage(bytes.substr(kFloats.size() + 1), path, any_size).pixels;
  return cv::Mat(raw.rows, raw.cols / channels / 4, CV_32FC(channels), raw.data, raw.step).clone();
}

}  // namespace copymove
