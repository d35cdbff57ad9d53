// BMP, from OS/2's headers to Windows's fifth. No small library in Debian reads all of them.
#include <algorithm>
#include <array>
#include <bit>

#include "src/reading/codecs/decoder.h"

namespace copymove {
namespace {

constexpr std::size_t kFileHeaderSize = 14;
constexpr std::size_t kOldestHeaderSize = 12;
constexpr std::size_t kWindowsHeaderSize = 40;
constexpr std::size_t kOs2HeaderSize = 64;

enum Compression : std::uint32_t { kPlain, kRle8, kRle4, kBitFields, kJpeg, kPng, kAlphaBitFields };

struct Header {
  std::size_t data = 0;  // Where the pixels start.
  std::int64_t width = 0;
  std::int64_t height = 0;  // Negative if the top row comes first.
  int bits = 0;
  std::uint32_t compression = kPlain;
  std::array<std::uint32_t, 4> masks{};  // Of blue, green, red and alpha.
  std::vector<cv::Vec3b> palette;
};

void ReadMasks(Cursor file, std::size_t header_size, Header& header) {
  if (header.compression != kBitFields && header.compression != kAlphaBitFields) {
    header.masks = header.bits == 16 ? std::array{0x1FU, 0x3E0U, 0x7C00U, 0U}
                                     : std::array{0xFFU, 0xFF00U, 0xFF0000U, 0U};
    return;
  }
  file.position = kFileHeaderSize + kWindowsHeaderSize;
  for (const int channel : {2, 1, 0}) header.masks[channel] = file.LittleEndian(4);
  if (header_size >= kWindowsHeaderSize + 16 || header.compression == kAlphaBitFields)
    header.masks[3] = file.LittleEndian(4);
}

Header ReadHeader(Cursor file) {
  Header header;
  file.position = kFileHeaderSize - 4;
  header.data = file.LittleEndian(4);
  const std::size_t size = file.LittleEndian(4);
  const bool oldest = size == kOldestHeaderSize;
  if (size < kOldestHeaderSize) throw CorruptData("its header is too short");
  header.width = static_cast<std::int32_t>(file.LittleEndian(oldest ? 2 : 4));
  header.height = static_cast<std::int32_t>(file.LittleEndian(oldest ? 2 : 4));
  file.Take(2);
  header.bits = static_cast<int>(file.LittleEndian(2));
  if (size >= 20) header.compression = file.LittleEndian(4);
  if (size == kOs2HeaderSize && header.compression >= kBitFields)
    throw Unsupported("OS/2's own compression");
  ReadMasks(file, size, header);
  file.position = kFileHeaderSize + size;
  if (header.data < file.position) throw CorruptData("its pixels start within its header");
  const std::size_t entry_size = oldest ? 3 : 4;
  const std::size_t entries =
      header.bits > 8
          ? 0
          : std::min<std::size_t>(1U << header.bits, (header.data - file.position) / entry_size);
  for (std::size_t i = 0; i < entries; ++i)
    header.palette.emplace_back(file.Take(entry_size).data());
  return header;
}

cv::Vec3b ColourAt(const Header& header, std::size_t index) {
  if (index >= header.palette.size()) throw CorruptData("a pixel has no colour");
  return header.palette[index];
}

// Pixels that the runs pass over are transparent.
cv::Mat ReadRuns(Cursor file, const Header& header, cv::Size size) {
  cv::Mat4b pixels = cv::Mat4b::zeros(size);
  std::int64_t x = 0;
  std::int64_t y = 0;
  const auto put = [&](unsigned byte, unsigned i) {
    const unsigned index = header.compression == kRle8 ? byte : byte >> (i % 2 == 0 ? 4 : 0) & 15;
    if (y >= size.height) throw CorruptData("a run lies outside the image");
    // Some writers pad a row.
    if (x++ >= size.width) return;
    const cv::Vec3b colour = ColourAt(header, index);
    pixels(static_cast<int>(y), static_cast<int>(x - 1)) = {colour[0], colour[1], colour[2], 255};
  };
  const unsigned per_byte = header.compression == kRle8 ? 1 : 2;
  while (y < size.height) {
    const unsigned count = file.BigEndian(1);
    const unsigned code = file.BigEndian(1);
    if (count > 0) {
      for (unsigned i = 0; i < count; ++i) put(code, i);
    } else if (code == 0) {
      x = 0;
      ++y;
    } else if (code == 1) {
      break;
    } else if (code == 2) {
      x += static_cast<int>(file.BigEndian(1));
      y += static_cast<int>(file.BigEndian(1));
    } else {
      const auto literal = file.Take(((code + per_byte - 1) / per_byte + 1) / 2 * 2);
      for (unsigned i = 0; i < code; ++i) put(literal[i / per_byte], i);
    }
  }
  return pixels;
}

cv::Mat ReadIndexed(const cv::Mat1b& rows, const Header& header, cv::Size size) {
  cv::Mat3b pixels(size);
  std::vector<std::uint16_t> indices(size.width);
  for (int y = 0; y < size.height; ++y) {
    UnpackRow(rows[y], header.bits, indices);
    for (int x = 0; x < size.width; ++x) pixels(y, x) = ColourAt(header, indices[x]);
  }
  return pixels;
}

cv::Mat ReadFields(const cv::Mat1b& rows, const Header& header, cv::Size size) {
  const bool deep =
      std::ranges::any_of(header.masks, [](std::uint32_t mask) { return std::popcount(mask) > 8; });
  std::vector<cv::Mat> planes;
  for (const std::uint32_t mask : std::span(header.masks).first(header.masks[3] != 0 ? 4 : 3)) {
    const int shift = mask == 0 ? 0 : std::countr_zero(mask);
    const double gain = WhiteOf(deep ? CV_16U : CV_8U) / std::max(mask >> shift, 1U);
    cv::Mat1w plane(size);
    for (int y = 0; y < size.height; ++y) {
      Cursor row{{rows[y], static_cast<std::size_t>(rows.cols)}};
      for (int x = 0; x < size.width; ++x) {
        plane(y, x) = cvRound(
            gain * static_cast<double>((row.LittleEndian(header.bits / 8) & mask) >> shift));
      }
    }
    plane.convertTo(planes.emplace_back(), deep ? CV_16U : CV_8U);
  }
  // Many writers leave alpha at zero and mean nothing by it.
  if (planes.size() == 4 && cv::countNonZero(planes[3]) == 0) planes.pop_back();
  cv::Mat pixels;
  cv::merge(planes, pixels);
  return pixels;
}

cv::Mat ReadRows(Cursor file, const Header& header, cv::Size size) {
  const int bits = header.bits;
  if (bits == 64) throw Unsupported("64 bits a pixel");
  if (bits != 24 && (bits > 32 || !std::has_single_bit(static_cast<unsigned>(bits)))) {
    throw CorruptData("it has " + std::to_string(bits) + " bits a pixel");
  }
  const std::size_t stride = (header.width * bits + 31) / 32 * 4;
  auto* data = const_cast<std::uint8_t*>(file.Take(stride * size.height).data());
  if (stride > std::numeric_limits<int>::max()) throw Unsupported("rows of more than 2 GB");
  if (bits == 24) return cv::Mat(size, CV_8UC3, data, stride).clone();
  const cv::Mat1b rows(size.height, static_cast<int>(stride), data);
  return bits <= 8 ? ReadIndexed(rows, header, size) : ReadFields(rows, header, size);
}

}  // namespace

Decoded DecodeBmp(const DecodeRequest& request) {
  request.CheckPage(1);
  const Header header = ReadHeader({request.bytes});
  Cursor data{request.bytes, header.data};
  if (header.compression == kJpeg || header.compression == kPng) {
    const DecodeRequest inner{data.Take(request.bytes.size() - header.data), 1, request.check_size};
    return header.compression == kJpeg ? DecodeJpeg(inner) : DecodePng(inner);
  }
  if (header.compression > kAlphaBitFields)
    throw Unsupported("compression " + std::to_string(header.compression));
  request.check_size(header.width, std::abs(header.height));
  const cv::Size size(static_cast<int>(header.width), static_cast<int>(std::abs(header.height)));
  const bool runs = header.compression == kRle8 || header.compression == kRle4;
  constexpr int kBottomRowFirst = 4;
  return {.pixels = (runs ? ReadRuns : ReadRows)(data, header, size),
          .orientation = header.height > 0 ? kBottomRowFirst : 1,
          .palette = header.palette};
}

}  // namespace copymove
