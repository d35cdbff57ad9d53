#include "src/reading/codecs/png_rows.h"

#include <libdeflate.h>
#include <png.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <functional>
#include <opencv2/imgproc.hpp>
#include <string_view>

#include "detector/image/planes.h"
#include "src/reading/codecs/decoder.h"

namespace copymove {
namespace {

// The compressed pixels. Empty unless their chunks are sound, and the last but the end.
LargeBuffer<std::uint8_t> JoinedChunks(std::span<const std::uint8_t> file) {
  constexpr std::size_t kSignature = 8;
  constexpr std::size_t kFrame = 12;  // A chunk's length, its name and its checksum.
  LargeBuffer<std::uint8_t> joined(file.size());
  std::size_t size = 0;
  bool has_begun = false;
  for (std::span rest = file.subspan(kSignature); rest.size() >= kFrame;) {
    const std::size_t length = png_get_uint_32(rest.data());
    if (length > rest.size() - kFrame) break;
    const std::string_view name(reinterpret_cast<const char*>(&rest[4]), 4);
    has_begun |= name == "IDAT";
    if (has_begun) {
      if (libdeflate_crc32(0, &rest[4], 4 + length) != png_get_uint_32(&rest[8 + length])) break;
      if (name == "IEND" && length == 0) {
        joined.resize(size);
        return joined;
      }
      if (name != "IDAT") break;
      std::copy_n(&rest[8], length, &joined[size]);
      size += length;
    }
    rest = rest.subspan(kFrame + length);
  }
  return {};
}

// Adds to each byte guess(left, above, above_left).
template <int kChannels, class Guess>
void AddGuesses(std::span<std::uint8_t> row, const std::uint8_t* above, const Guess& guess) {
  std::array<int, kChannels> left{};
  std::array<int, kChannels> above_left{};
  for (std::size_t x = 0; x < row.size(); x += kChannels) {
#pragma GCC unroll 4
    for (int c = 0; c < kChannels; ++c) {
      const int up = above[x + c];
      row[x + c] = left[c] = (row[x + c] + guess(left[c], up, above_left[c])) & 255;
      above_left[c] = up;
    }
  }
}

// Returns whether the filter is one that PNG has.
template <int kChannels>
bool Unfilter(int filter, std::span<std::uint8_t> row, const std::uint8_t* above) {
  switch (filter) {
    case PNG_FILTER_VALUE_SUB:
      AddGuesses<kChannels>(row, above, [](int left, int, int) { return left; });
      return true;
    case PNG_FILTER_VALUE_UP:
      std::transform(row.begin(), row.end(), above, row.begin(), std::plus());
      return true;
    case PNG_FILTER_VALUE_AVG:
      AddGuesses<kChannels>(row, above, [](int left, int up, int) { return (left + up) / 2; });
      return true;
    case PNG_FILTER_VALUE_PAETH:
      AddGuesses<kChannels>(row, above, [](int left, int up, int corner) {
        // The nearest to left + up - corner, and among equals the first. A branch would be missed.
        const auto ranked = [&](int value, int rank) {
          return std::abs(left + up - corner - value) << 10 | rank << 8 | value;
        };
        return std::min(std::min(ranked(left, 0), ranked(up, 1)), ranked(corner, 2)) & 255;
      });
      return true;
    default:
      return filter == PNG_FILTER_VALUE_NONE;
  }
}

}  // namespace

cv::Mat PlainPngPixels(std::span<const std::uint8_t> file, cv::Size size, int channels) {
  // Before what is freed here, which would otherwise leave a hole in the heap.
  cv::Mat pixels(size, CV_8UC(channels));
  AdviseHugePages(pixels.data, pixels.total() * channels);
  // Each row starts with the number of its filter, and one of zeros stands above the first.
  const std::size_t stride = 1 + std::size_t{1} * size.width * channels;
  LargeBuffer<std::uint8_t> rows(stride * (size.height + 1));
  std::fill_n(rows.begin(), stride, 0);
  const auto inflater = Owned(libdeflate_alloc_decompressor(), libdeflate_free_decompressor);
  if (const LargeBuffer<std::uint8_t> packed = JoinedChunks(file);
      packed.empty() || inflater == nullptr ||
      libdeflate_zlib_decompress(inflater.get(), packed.data(), packed.size(), &rows[stride],
                                 stride * size.height, nullptr) != LIBDEFLATE_SUCCESS)
    return {};
  const auto unfilter = channels == 1 ? Unfilter<1> : channels == 3 ? Unfilter<3> : Unfilter<4>;
  for (std::size_t at = stride; at < rows.size(); at += stride) {
    if (!unfilter(rows[at], {&rows[at + 1], stride - 1}, &rows[at + 1 - stride])) return {};
  }
  const cv::Mat stored(size, pixels.type(), &rows[stride + 1], stride);
  if (channels == 1) {
    stored.copyTo(pixels);
    return pixels;
  }
  ForEachBand(size.height, [&](cv::Range band) {
    cv::cvtColor(stored.rowRange(band), pixels.rowRange(band),
                 channels == 3 ? cv::COLOR_RGB2BGR : cv::COLOR_RGBA2BGRA);
  });
  return pixels;
}

}  // namespace copymove
