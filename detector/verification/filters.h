// The filters and statistics that verification is written in.
#pragma once

#include <opencv2/core.hpp>
#include <opencv2/imgproc.hpp>
#include <vector>

namespace copymove {

inline cv::Mat1f Blur(const cv::Mat1f& image, double sigma) {
  const int size = 2 * cvCeil(2 * sigma) + 1;
  cv::Mat1f blurred;
  cv::GaussianBlur(image, blurred, {size, size}, sigma, sigma, cv::BORDER_REPLICATE);
  return blurred;
}

inline cv::Mat1f LocalMean(const cv::Mat1f& image, int size) {
  const cv::Mat1f weights(size, 1, 1.0F / static_cast<float>(size));
  cv::Mat1f mean;
  cv::sepFilter2D(image, mean, CV_32F, weights, weights, {-1, -1}, 0, cv::BORDER_REPLICATE);
  return mean;
}

inline cv::Mat1f Square(const cv::Mat1f& image) { return image.mul(image); }
inline cv::Mat1f Least(const cv::Mat& a, const cv::Mat& b) { return cv::min(a, b); }
inline cv::Mat1f Most(const cv::Mat& a, const cv::Mat& b) { return cv::max(a, b); }

// Detail from about 3 to 12 pixels in wavelength. It holds neither brightness nor shading, and
// survives resampling and compression, so this is what images are lined up on.
inline cv::Mat1f Texture(const cv::Mat1f& image) { return Blur(image, 0.8) - LocalMean(image, 7); }

std::vector<float> ValuesAt(const cv::Mat1f& image, const std::vector<cv::Point>& points);

// An even sample of at most `limit` of a mask's pixels.
std::vector<cv::Point> SamplePoints(const cv::Mat1b& mask, std::size_t limit);

// The value that this share of them lies below. 0 if there are none.
float Quantile(std::vector<float> values, double share);

// The mask without its rim, unless that would leave too little of it.
cv::Mat1b Interior(const cv::Mat1b& mask, int rim);

}  // namespace copymove
