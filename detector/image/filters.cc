#include "detector/image/filters.h"

#include <algorithm>
#include <cmath>
#include <opencv2/imgproc.hpp>

#include "detector/image/filter_kernel.h"

namespace copymove {
namespace {

// `weights` run from the centre outwards.
cv::Mat1f Filter(const cv::Mat1f& image, const std::vector<float>& weights) {
  cv::Mat1f result(image.size());
  if (image.empty()) return result;
  cv::Size whole;
  cv::Point origin;
  image.locateROI(whole, origin);
  FilterSymmetric(
      {image[0], static_cast<std::ptrdiff_t>(image.step1()), image.cols, image.rows, origin.x,
       origin.y, whole.width - origin.x - image.cols, whole.height - origin.y - image.rows},
      weights, result[0]);
  return result;
}

}  // namespace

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
  return Filter(image, std::vector<float>(size / 2 + 1, 1 / static_cast<float>(size)));
}

cv::Mat1b Widened(const cv::Mat1b& mask, int by) {
  cv::Mat1b wide;
  cv::dilate(mask, wide, cv::Mat1b(2 * by + 1, 2 * by + 1, 1));
  return wide;
}

std::vector<float> ValuesAt(const cv::Mat1f& image, const Points& points) {
  std::vector<float> values;
  values.reserve(points.size());
  for (const cv::Point point : points) values.push_back(image(point));
  return values;
}

Points SamplePoints(const cv::Mat1b& mask, std::size_t limit) {
  Points points;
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
    cv::erode(mask, interior, cv::Mat1b(2 * rim + 1, 2 * rim + 1, 1), {-1, -1}, 1,
              cv::BORDER_CONSTANT, 0);
    if (3 * cv::countNonZero(interior) >= area) return interior;
  }
  return mask;
}

}  // namespace copymove
