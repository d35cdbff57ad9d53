#include "detector/verification/filters.h"

#include <algorithm>

#include "detector/regions.h"

namespace copymove {

std::vector<float> ValuesAt(const cv::Mat1f& image, const std::vector<cv::Point>& points) {
  std::vector<float> values;
  values.reserve(points.size());
  for (const cv::Point point : points) values.push_back(image(point));
  return values;
}

std::vector<cv::Point> SamplePoints(const cv::Mat1b& mask, std::size_t limit) {
  std::vector<cv::Point> points;
  cv::findNonZero(mask, points);
  if (points.size() <= limit) return points;
  // One from each stretch, at a place that varies so that the sample follows no grid in the image.
  const std::size_t stretch = points.size() / limit;
  for (std::size_t i = 0; i < limit; ++i)
    points[i] = points[i * points.size() / limit + i * i % 61 % stretch];
  points.resize(limit);
  return points;
}

float Quantile(std::vector<float> values, double share) {
  if (values.empty()) return 0;
  const auto place = values.begin() + cvRound(share * static_cast<double>(values.size() - 1));
  std::ranges::nth_element(values, place);
  return *place;
}

cv::Mat1b Interior(const cv::Mat1b& mask, int rim) {
  const int area = cv::countNonZero(mask);
  for (; rim > 0; --rim) {
    cv::Mat1b interior;
    cv::erode(mask, interior, DiscOf(rim), {-1, -1}, 1, cv::BORDER_CONSTANT, 0);
    if (3 * cv::countNonZero(interior) >= area) return interior;
  }
  return mask;
}

}  // namespace copymove
