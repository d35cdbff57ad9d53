#include "detector/image/filters.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <opencv2/imgproc.hpp>
#include <utility>

namespace copymove {
namespace {

// From this size on, a mean is faster by running sums. Their rounding depends on where they began,
// so the smaller means, by which an exact copy is told, do without.
constexpr int kLeastRunningMean = 9;

// `weights` run from the centre outwards.
cv::Mat1f Filter(const cv::Mat1f& image, const std::vector<float>& weights) {
  cv::Mat1f result(image.size());
  if (!image.empty()) FilterSymmetric(WindowOf(image), weights, result[0]);
  return result;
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

cv::Mat1f Blur(const cv::Mat1f& image, double sigma) {
  std::vector<float> weights(cvCeil(2 * sigma) + 1);
  float sum = -1;
  for (int i = 0; i < std::ssize(weights); ++i) {
    weights[i] = static_cast<float>(std::exp(-0.5 * i * i / (sigma * sigma)));
    sum += 2 * weights[i];
  }
  for (float& weight : weights) weight /= sum;
  return Filter(image, weights);
}

cv::Mat1f LocalMean(const cv::Mat1f& image, int size) {
  if (size < kLeastRunningMean || image.empty())
    return Filter(image, std::vector<float>(size / 2 + 1, 1 / static_cast<float>(size)));
  cv::Mat1f result(image.size());
  RunningMean(WindowOf(image), size / 2, result[0]);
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
  // The places of the pixels, each written whether it is set or not, which needs no branch.
  std::vector<int> set(mask.total() + 1);
  std::size_t count = 0;
  for (int y = 0, width = mask.cols; y < mask.rows; ++y) {
    const std::uint8_t* row = mask[y];
    for (int x = 0; x < width; ++x) {
      set[count] = y << 16 | x;
      count += static_cast<std::size_t>(row[x] != 0);
    }
  }
  Points points(std::min(count, limit));
  if (points.empty()) return points;
  // One from each stretch, at a place that varies so that the sample follows no grid in the image.
  const auto stretch = static_cast<std::uint32_t>(count / points.size());
  const std::uint64_t pitch = (std::uint64_t{count} << 16) / points.size();
  for (std::uint32_t i = 0; i < points.size(); ++i) {
    const int place = set[(i * pitch >> 16) + (i * i % 61 * stretch / 61)];
    points[i] = {place & 0xFFFF, place >> 16};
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
