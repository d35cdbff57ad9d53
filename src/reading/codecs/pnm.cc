// PBM, PGM and PPM, as text or binary.
#include <cctype>

#include "src/reading/codecs/decoder.h"

namespace copymove {
namespace {

// Reads a number of at most so many digits, and stops at what follows it.
std::int64_t NextNumber(Cursor& file, int most_digits = 10) {
  bool in_comment = false;
  int next = 0;
  do {
    next = static_cast<int>(file.BigEndian(1));
    in_comment = next == '#' || (in_comment && next != '\n' && next != '\r');
  } while (in_comment || std::isspace(next) != 0);
  if (std::isdigit(next) == 0) throw CorruptData("a number is missing");
  std::int64_t value = next - '0';
  while (--most_digits > 0 && file.position < file.bytes.size() &&
         std::isdigit(file.bytes[file.position]) != 0) {
    value = 10 * value + file.bytes[file.position++] - '0';
  }
  return value;
}

}  // namespace

Decoded DecodePnm(const DecodeRequest& request) {
  request.CheckPage(1);
  Cursor file{request.bytes, 1};
  const int kind = static_cast<int>(file.BigEndian(1)) - '1';
  const bool binary = kind >= 3;
  const bool bilevel = kind % 3 == 0;
  const std::int64_t width = NextNumber(file);
  const std::int64_t height = NextNumber(file);
  const std::int64_t most = bilevel ? 1 : NextNumber(file);
  if (most < 1 || most > 65535) throw CorruptData("its maximum is " + std::to_string(most));
  request.check_size(width, height);
  if (binary) file.Take(1);

  const int channels = kind % 3 == 2 ? 3 : 1;
  const int bits = bilevel ? 1 : (most > 255 ? 16 : 8);
  const int depth = bits == 16 ? CV_16U : CV_8U;
  const double gain = WhiteOf(depth) / static_cast<double>(most);
  cv::Mat samples(static_cast<int>(height), static_cast<int>(width), CV_MAKETYPE(depth, channels));
  std::vector<std::uint16_t> row(width * channels);
  for (int y = 0; y < samples.rows; ++y) {
    if (binary) {
      UnpackRow(file.Take((row.size() * bits + 7) / 8).data(), bits, row);
    } else {
      for (std::uint16_t& sample : row) sample = std::min(NextNumber(file, bilevel ? 1 : 10), most);
    }
    // In a bilevel file 1 is black.
    cv::Mat(1, samples.cols, CV_16UC(channels), row.data())
        .convertTo(samples.row(y), depth, bilevel ? -gain : gain, bilevel ? gain : 0);
  }
  return {FromRgbOrder(samples)};
}

}  // namespace copymove
