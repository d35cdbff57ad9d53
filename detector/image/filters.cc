#include "detector/image/filters.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstring>
#include <numeric>
#include <opencv2/imgproc.hpp>
#include <string_view>
#include <utility>

namespace copymove {
namespace {

// From this size on, a mean is faster by running sums. Their rounding depends on where they began,
// so the smaller means, by which an exact copy is told, do without.
constexpr int kLeastRunningMean = 9;

// The first byte from x on that is not 0, or the row's length.
std::size_t FirstSet(std::string_view row, std::size_t x) {
  for (std::uint64_t eight = 0; x + sizeof eight <= row.size(); x += sizeof eight) {
    std::memcpy(&eight, &row[x], sizeof eight);
    if (eight != 0) break;
  }
  while (x < row.size() && row[x] == 0) ++x;
  return x;
}

}  // namespace

PlaneWindow WindowOf(const cv::Mat1f& image) {
  cv::Size whole;
  cv::Point origin;
  image.locateROI(whole, origin);
  return {image[0],
          static_cast<std::ptrdiff_t>(image.step1()),
          image.cols,
          image.rows,
          origin.x,
          origin.y,
          whole.width - origin.x - image.cols,
          whole.height - origin.y - image.rows};
}

void BlurInto(const cv::Mat1f& image, double sigma, float* out) {
  std::vector<float> weights(cvCeil(2 * sigma) + 1);
  float sum = -1;
  for (int i = 0; i < std::ssize(weights); ++i) {
    weights[i] = static_cast<float>(std::exp(-0.5 * i * i / (sigma * sigma)));
    sum += 2 * weights[i];
  }
  for (float& weight : weights) weight /= sum;
  FilterSymmetric(WindowOf(image), weights, out);
}

cv::Mat1f Blur(const cv::Mat1f& image, double sigma) {
  cv::Mat1f result(image.size());
  if (!image.empty()) BlurInto(image, sigma, result[0]);
  return result;
}

cv::Mat1f LocalMean(const cv::Mat1f& image, int size) {
  cv::Mat1f result(image.size());
  if (image.empty()) return result;
  if (size < kLeastRunningMean) {
    std::array<float, kLeastRunningMean> weights;
    weights.fill(1 / static_cast<float>(size));
    FilterSymmetric(WindowOf(image), std::span(weights).first(size / 2 + 1), result[0]);
  } else {
    RunningMean(WindowOf(image), size / 2, result[0]);
  }
  return result;
}

cv::Mat1f Evened(const cv::Mat1f& detail, int window) {
  constexpr float kFaintEnergy = 0.1F;
  return PerPixel(
      [](float value, float energy) { return value / std::sqrt(energy + kFaintEnergy); }, detail,
      LocalMean(Square(detail), window));
}

cv::Mat1b Widened(const cv::Mat1b& mask, int by) {
  cv::Mat1b wide;
  cv::dilate(mask, wide, cv::Mat1b(2 * by + 1, 2 * by + 1, 1));
  return wide;
}

std::vector<float> ValuesAt(const cv::Mat1f& image, const Points& points) {
  std::vector<float> values(points.size());
  std::ranges::transform(points, values.begin(), [&](cv::Point point) { return image(point); });
  return values;
}

Points SamplePoints(const cv::Mat1b& mask, std::size_t limit) {
  // The set pixels, in runs along the rows.
  struct Stretch {
    cv::Point last;
    std::size_t end;  // Among the set pixels.
  };
  std::vector<Stretch> runs;
  runs.reserve(2 * static_cast<std::size_t>(mask.rows));
  std::size_t count = 0;
  for (int y = 0; y < mask.rows; ++y) {
    const std::string_view row(mask.ptr<char>(y), mask.cols);
    for (std::size_t x = FirstSet(row, 0); x < row.size(); x = FirstSet(row, x)) {
      const std::size_t end = std::min(row.find('\0', x), row.size());
      count += end - std::exchange(x, end);
      runs.push_back({{static_cast<int>(end) - 1, y}, count});
    }
  }
  Points points(std::min(count, limit));
  if (points.empty()) return points;
  // One from each stretch, at a place that varies so that the sample follows no grid in the image.
  constexpr std::size_t kPeriod = 61;
  std::array<std::size_t, kPeriod> aside{};
  const std::size_t stretch = count / points.size();
  for (std::size_t i = 0; i < kPeriod && stretch > 1; ++i)
    aside[i] = i * i % kPeriod * stretch / kPeriod;
  const std::uint64_t pitch = (std::uint64_t{count} << 16) / points.size();
  const Stretch* run = runs.data();
  for (std::size_t i = 0, phase = 0; i < points.size(); ++i) {
    const std::size_t place = (i * pitch >> 16) + aside[phase];
    phase = phase + 1 < kPeriod ? phase + 1 : 0;
    while (run->end <= place) ++run;
    points[i] = {run->last.x - static_cast<int>(run->end - 1 - place), run->last.y};
  }
  return points;
}

float Quantile(std::vector<float> values, double share) {
  if (values.empty()) return 0;
  const auto place = values.begin() + cvRound(share * static_cast<double>(values.size() - 1));
  auto first = values.begin();
  auto last = values.end();
  // Partitions with no branch narrow the range three times as fast as the library's do. It takes
  // over once the range is short, or a partition has gained little.
  for (std::ptrdiff_t before = 2 * (last - first);
       last - first > 24 && 16 * (last - first) < 15 * before;) {
    before = last - first;
    std::array<float, 5> some{};
    for (int i = 0; i < 5; ++i) some[i] = first[(2 * i + 1) * before / 10];
    std::ranges::sort(some);
    auto split = first;
    for (auto at = first; at != last; ++at) {
      const float value = std::exchange(*at, *split);
      *split = value;
      split += static_cast<int>(value < some[2]);
    }
    (place < split ? last : first) = split;
  }
  std::nth_element(first, place, last);
  return *place;
}

std::vector<std::uint32_t> RisingOrder(std::span<const float> values) {
  // A radix sort, since comparing a few thousand values mostly waits on wrong guesses of a branch.
  std::vector<std::uint32_t> keys(values.size());
  std::array<std::array<std::uint32_t, 256>, 4> starts{};
  for (std::size_t i = 0; i < values.size(); ++i) {
    const auto bits = std::bit_cast<std::uint32_t>(values[i] + 0.0F);
    keys[i] = bits >> 31 != 0 ? ~bits : bits | 1U << 31;
    for (int byte = 0; byte < 4; ++byte) ++starts[byte][keys[i] >> 8 * byte & 255];
  }
  std::vector<std::uint32_t> order(values.size());
  std::iota(order.begin(), order.end(), 0);
  std::vector<std::uint32_t> next(values.size());
  for (int byte = 0; byte < 4; ++byte) {
    std::exclusive_scan(starts[byte].begin(), starts[byte].end(), starts[byte].begin(), 0U);
    for (const std::uint32_t i : order) next[starts[byte][keys[i] >> 8 * byte & 255]++] = i;
    order.swap(next);
  }
  return order;
}

cv::Mat1b Interior(const cv::Mat1b& mask, int rim) {
  const int area = cv::countNonZero(mask);
  for (; rim > 0; --rim) {
    cv::Mat1b interior;
    cv::erode(mask, interior, cv::Mat1b(2 * rim + 1, 2 * rim + 1, 1), {-1, -1}, 1,
              cv::BORDER_CONSTANT, 0);
    if (3 * cv::countNonZero(interior) >= area) return interior;
  }
  return mask;
}

}  // namespace copymove
