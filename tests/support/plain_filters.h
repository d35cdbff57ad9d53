// Plain versions of the kernels in detector/published/.
#pragma once

#include <algorithm>
#include <opencv2/core.hpp>
#include <vector>

namespace copymove {

// As (1, x, y, value), with x and y from the centre.
inline std::vector<cv::Vec4d> DiscSamples(const cv::Mat1s& plane, cv::Point centre, int radius) {
  std::vector<cv::Vec4d> samples;
  for (int y = -radius; y <= radius; ++y) {
    for (int x = -radius; x <= radius; ++x) {
      if (x * x + y * y > radius * radius) continue;
      samples.emplace_back(
          1, x, y,
          plane(cv::borderInterpolate(centre.y + y, plane.rows, cv::BORDER_REFLECT),
                cv::borderInterpolate(centre.x + x, plane.cols, cv::BORDER_REFLECT)));
    }
  }
  return samples;
}

inline double PlainMedian(const cv::Mat1s& plane, cv::Point centre) {
  std::vector<cv::Vec4d> samples = DiscSamples(plane, centre, 4);
  const auto middle = samples.begin() + std::ssize(samples) / 2;
  std::ranges::nth_element(samples, middle, {}, [](const cv::Vec4d& s) { return s[3]; });
  return (*middle)[3];
}

inline double PlainFitError(const cv::Mat1s& plane, cv::Point centre) {
  cv::Matx44d sums;
  for (const cv::Vec4d& sample : DiscSamples(plane, centre, 6)) sums += sample * sample.t();
  const cv::Matx31d pull = sums.get_minor<3, 1>(0, 3);
  return sums(3, 3) - pull.dot(sums.get_minor<3, 3>(0, 0).solve(pull, cv::DECOMP_LU));
}

}  // namespace copymove
