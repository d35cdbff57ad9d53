#include "src/reading/codecs/decoder.h"

#include <algorithm>
#include <cstring>
#include <opencv2/imgproc.hpp>

#include "src/base/text.h"

namespace copymove {

void DecodeRequest::CheckPage(int pages) const {
  if (page > pages) {
    throw std::runtime_error("there is no page " + std::to_string(page) + ": the file has " +
                             Counted(pages, "page"));
  }
}

cv::Mat FromRgbOrder(const cv::Mat& samples) {
  if (samples.channels() == 1) return samples;
  const std::vector<int> from_to = samples.channels() == 2 ? std::vector{0, 0, 0, 1, 0, 2, 1, 3}
                                                           : std::vector{2, 0, 1, 1, 0, 2, 3, 3};
  cv::Mat pixels(samples.size(), CV_MAKETYPE(samples.depth(), samples.channels() == 3 ? 3 : 4));
  cv::mixChannels(&samples, 1, &pixels, 1, from_to.data(), pixels.channels());
  return pixels;
}

cv::Mat FromInvertedCmyk(const cv::Mat& samples) {
  std::vector<cv::Mat> inks;
  cv::split(samples, inks);
  const double white = WhiteOf(samples.depth());
  for (int ink = 0; ink < 3; ++ink) cv::multiply(inks[ink], inks[3], inks[ink], 1 / white);
  cv::Mat pixels;
  std::swap(inks[0], inks[2]);
  inks.erase(inks.begin() + 3);
  cv::merge(inks, pixels);
  return pixels;
}

void Unpremultiply(std::vector<cv::Mat>& planes) {
  const cv::Mat clear = planes.back() == 0;
  for (cv::Mat& plane : std::span(planes).first(planes.size() - 1)) {
    cv::divide(plane, planes.back(), plane, WhiteOf(plane.depth()));
    plane.setTo(0, clear);
  }
}

double WhiteOf(int depth) { return depth == CV_8U ? 255 : (depth == CV_16U ? 65535 : 1); }

void UnpackRow(const std::uint8_t* packed, int bits, std::span<std::uint16_t> samples) {
  std::uint32_t window = 0;
  int held = 0;
  for (std::uint16_t& sample : samples) {
    for (; held < bits; held += 8) window = window << 8 | *packed++;
    held -= bits;
    sample = window >> held & ((1U << bits) - 1);
  }
}

std::span<const std::uint8_t> Cursor::Take(std::size_t count) {
  if (position > bytes.size() || count > bytes.size() - position)
    throw CorruptData("the file ends too soon");
  position += count;
  return bytes.subspan(position - count, count);
}

std::uint64_t Cursor::BigEndian(int size) {
  std::uint64_t value = 0;
  for (const std::uint8_t byte : Take(size)) value = value << 8 | byte;
  return value;
}

std::uint64_t Cursor::LittleEndian(int size) {
  const auto digits = Take(size);
  std::uint64_t value = 0;
  for (int i = size - 1; i >= 0; --i) value = value << 8 | digits[i];
  return value;
}

std::size_t Cursor::Read(void* into, std::size_t count) {
  if (position >= bytes.size()) return 0;
  count = std::min(count, bytes.size() - position);
  std::memcpy(into, &bytes[position], count);
  position += count;
  return count;
}

}  // namespace copymove
