// The quick reader of plain PNG files, against libpng.
#include <gtest/gtest.h>
#include <zlib.h>

#include "src/reading/codecs/decoder.h"
#include "src/reading/codecs/png_rows.h"

namespace copymove {
namespace {

const cv::Size kPngSize(37, 40);

std::string FourBytes(std::size_t number) {
  std::string bytes;
  for (const int shift : {24, 16, 8, 0}) bytes += static_cast<char>(number >> shift);
  return bytes;
}

std::string Chunk(const std::string& name, const std::string& content) {
  const std::string named = name + content;
  return FourBytes(content.size()) + named +
         FourBytes(crc32(0, BytesOf(named).data(), named.size()));
}

// Any bytes are a filtered row, so these need no encoder.
std::string RandomRows(int channels) {
  cv::Mat1b rows(kPngSize.height, 1 + kPngSize.width * channels);
  cv::RNG random(channels);
  random.fill(rows, cv::RNG::UNIFORM, 0, 256);
  rows.rowRange(20, 40) &= 3;  // Neighbours that tie.
  for (int y = 0; y < rows.rows; ++y) rows(y, 0) = (y * 3 + channels) % 5;
  return {rows.ptr<char>(), rows.total()};
}

std::string PngOf(const std::string& rows, int channels, const std::string& after = "") {
  uLongf size = compressBound(rows.size());
  std::string packed(size, '\0');
  compress(reinterpret_cast<Bytef*>(packed.data()), &size, BytesOf(rows).data(), rows.size());
  packed.resize(size);
  const char type = std::array<char, 5>{0, 0, 4, 2, 6}[channels];
  return "\x89PNG\r\n\x1A\n" +
         Chunk("IHDR", FourBytes(kPngSize.width) + FourBytes(kPngSize.height) +
                           std::string{8, type, 0, 0, 0}) +
         Chunk("IDAT", packed.substr(0, 99)) + Chunk("IDAT", "") +
         Chunk("IDAT", packed.substr(99)) + after + Chunk("IEND", "");
}

Decoded DecodedPng(const std::string& file) {
  return DecodePng({.bytes = BytesOf(file), .check_size = [](std::int64_t, std::int64_t) {}});
}

TEST(PlainPng, GivesWhatLibpngDoesUnderEveryFilter) {
  const std::string text = Chunk("tEXt", std::string("Software") + '\0' + "paint");
  for (const int channels : {1, 3, 4}) {
    const std::string with_text = PngOf(RandomRows(channels), channels, text);
    EXPECT_TRUE(PlainPngPixels(BytesOf(with_text), kPngSize, channels).empty());
    const cv::Mat found =
        PlainPngPixels(BytesOf(PngOf(RandomRows(channels), channels)), kPngSize, channels);
    ASSERT_EQ(found.size(), kPngSize);
    EXPECT_EQ(cv::norm(found, DecodedPng(with_text).pixels, cv::NORM_INF), 0);
  }
}

TEST(PlainPng, LeavesEveryFaultToBeNamed) {
  const std::string rows = RandomRows(3);
  const std::string sound = PngOf(rows, 3);
  std::vector<std::string> faulty = {PngOf(rows.substr(0, rows.size() - 1), 3),
                                     PngOf('\5' + rows.substr(1), 3)};
  constexpr std::size_t kHeaderEnd = 33;
  for (std::size_t at = kHeaderEnd; at < sound.size();
       at += at < 200 || at + 30 > sound.size() ? 1 : 97) {
    faulty.push_back(sound.substr(0, at));
    faulty.emplace_back(sound)[at] ^= 0x10;
  }
  for (const std::string& file : faulty) {
    EXPECT_TRUE(PlainPngPixels(BytesOf(file), kPngSize, 3).empty());
    EXPECT_THROW(DecodedPng(file), CorruptData);
  }
}

}  // namespace
}  // namespace copymove
