// The flattened picture that ends a Photoshop document, PSD or PSB.
#include <algorithm>
#include <bit>

#include "src/reading/codecs/decoder.h"

namespace copymove {
namespace {

enum Mode : int { kBilevel = 0, kGrey = 1, kIndexed = 2, kRgb = 3, kCmyk = 4, kDuotone = 8 };

// Saved without "Maximize compatibility", a layered document has a blank in the picture's place.
bool HasFlattenedPicture(Cursor resources) {
  constexpr int kVersionInfo = 1057;
  while (resources.position + 12 <= resources.bytes.size()) {
    resources.Take(4);
    const std::uint64_t id = resources.BigEndian(2);
    resources.Take(resources.BigEndian(1) | 1);
    const auto data = resources.Take(resources.BigEndian(4));
    resources.position += data.size() % 2;
    if (id == kVersionInfo && data.size() > 4) return data[4] != 0;
  }
  return true;
}

// The fourth colour channel is transparency only if the count of layers is negative.
bool HasTransparency(Cursor layers, int length_size) {
  return std::ssize(layers.bytes) >= length_size + 2 && layers.BigEndian(length_size) > 0 &&
         layers.BigEndian(1) >= 0x80;
}

void UnpackBits(Cursor packed, std::span<std::uint8_t> row) {
  while (!row.empty()) {
    const auto code = static_cast<std::int8_t>(packed.BigEndian(1));
    if (code == -128) continue;
    const std::size_t count = 1 + std::abs(code);
    if (count > row.size()) throw CorruptData("a run is longer than its row");
    if (code < 0) {
      std::ranges::fill(row.first(count), packed.BigEndian(1));
    } else {
      std::ranges::copy(packed.Take(count), row.begin());
    }
    row = row.subspan(count);
  }
}

struct Layout {
  cv::Size size;
  int channels;
  int bits;
  bool large;  // PSB, whose lengths are twice as wide.
};

std::vector<cv::Mat> ReadPlanes(Cursor file, const Layout& layout, int wanted) {
  const std::uint64_t compression = file.BigEndian(2);
  if (compression > 1) throw Unsupported("a flattened picture compressed with ZIP");
  const int count_size = layout.large ? 4 : 2;
  Cursor counts{file.Take(compression * count_size * layout.channels * layout.size.height)};
  std::vector<std::uint8_t> row((std::int64_t{layout.size.width} * layout.bits + 7) / 8);
  std::vector<cv::Mat> planes(wanted);
  for (cv::Mat& plane : planes) {
    plane.create(layout.size, layout.bits == 32 ? CV_32F : CV_16U);
    for (int y = 0; y < plane.rows; ++y) {
      if (compression == 0) {
        std::ranges::copy(file.Take(row.size()), row.begin());
      } else {
        UnpackBits({file.Take(counts.BigEndian(count_size))}, row);
      }
      if (layout.bits < 32)
        UnpackRow(row.data(), layout.bits,
                  {plane.ptr<std::uint16_t>(y), plane.total() / plane.rows});
      Cursor floats{row};
      for (int x = 0; layout.bits == 32 && x < plane.cols; ++x) {
        plane.at<float>(y, x) =
            std::bit_cast<float>(static_cast<std::uint32_t>(floats.BigEndian(4)));
      }
    }
    if (layout.bits <= 8)
      plane.convertTo(plane, CV_8U, layout.bits == 1 ? -255 : 1, layout.bits == 1 ? 255 : 0);
  }
  return planes;
}

}  // namespace

Decoded DecodePsd(const DecodeRequest& request) {
  request.CheckPage(1);
  Cursor file{request.bytes, 4};
  Layout layout{.large = file.BigEndian(2) == 2};
  file.Take(6);
  layout.channels = static_cast<int>(file.BigEndian(2));
  const auto height = static_cast<std::int64_t>(file.BigEndian(4));
  const auto width = static_cast<std::int64_t>(file.BigEndian(4));
  layout.bits = static_cast<int>(file.BigEndian(2));
  const auto mode = static_cast<int>(file.BigEndian(2));
  request.check_size(width, height);
  layout.size = {static_cast<int>(width), static_cast<int>(height)};
  if (mode > kCmyk && mode != kDuotone) throw Unsupported("Lab or multichannel colour");
  const auto palette = file.Take(file.BigEndian(4));
  if (!HasFlattenedPicture({file.Take(file.BigEndian(4))}))
    throw Unsupported("layers saved without a flattened picture");
  const int length_size = layout.large ? 8 : 4;
  const bool transparent = HasTransparency({file.Take(file.BigEndian(length_size))}, length_size);

  const int colours = mode == kCmyk ? 4 : (mode == kRgb ? 3 : 1);
  const int bits = layout.bits;
  if (layout.channels < colours || (bits != 1 && bits != 8 && bits != 16 && bits != 32) ||
      (mode == kIndexed && (bits != 8 || palette.size() < 768))) {
    throw CorruptData("its header contradicts itself");
  }
  std::vector<cv::Mat> planes =
      ReadPlanes(file, layout, std::min(layout.channels, colours + (transparent ? 1 : 0)));
  if (mode == kIndexed) {
    const cv::Mat indices = planes[0];
    planes.assign(3, {});
    for (int c = 0; c < 3; ++c)
      cv::LUT(indices, cv::_InputArray(&palette[256 * c], 256), planes[c]);
  }
  cv::Mat samples;
  cv::merge(planes, samples);
  return {mode == kCmyk ? FromInvertedCmyk(samples) : FromRgbOrder(samples)};
}

}  // namespace copymove
