#include "tests/support/plots.h"

#include <opencv2/imgproc.hpp>

namespace copymove {

Curve Noise(int seed) {
  cv::Mat1f samples(1, 1000);
  cv::RNG(seed).fill(samples, cv::RNG::NORMAL, 0, 2);
  return [=](double x) { return samples(cvRound(999 * x)); };
}

cv::Mat3b Axes(cv::Size size) {
  cv::Mat3b page(size, cv::Vec3b::all(255));
  cv::rectangle(page, cv::Rect(50, 10, size.width - 70, size.height - 50), {}, 2);
  for (int x = 50; x < size.width - 20; x += 70) {
    cv::line(page, {x, size.height - 40}, {x, size.height - 34}, {});
    cv::putText(page, std::to_string(x / 7), {x - 10, size.height - 18}, cv::FONT_HERSHEY_DUPLEX,
                0.5, {}, 1, cv::LINE_AA);
  }
  return page;
}

cv::Mat3b Spectra(const std::vector<Curve>& noises, int width) {
  constexpr int kFine = 16;
  cv::Mat3b page = Axes({width, 120 * static_cast<int>(noises.size()) + 80});
  for (int i = 0; i < std::ssize(noises); ++i) {
    std::vector<cv::Point> line;
    for (int n = 0; n < 1000; ++n) {
      const double x = n / 999.0;
      double y = 120 * (i + 1) - noises[i](x);
      for (const double peak : {0.2, 0.33, 0.7}) y -= 60 / (1 + std::pow((x - peak) / 0.004, 2));
      line.emplace_back(cvRound(kFine * (50 + x * (width - 70))), cvRound(kFine * y));
    }
    cv::polylines(page, line, false, cv::Scalar(i == 2 ? 200 : 0, 0, i == 1 ? 220 : 0), 1,
                  cv::LINE_AA, 4);
    cv::putText(page, "Annealed sample", {width - 180, 120 * i + 60}, cv::FONT_HERSHEY_DUPLEX, 0.5,
                {}, 1, cv::LINE_AA);
  }
  return page;
}

cv::Mat3b Cytometry(int seed, int side, const cv::Scalar& colour) {
  cv::Mat3b page = Axes({side + 70, side + 50});
  cv::RNG random(seed);
  for (int i = 0; i < 900; ++i) {
    const cv::Point2d any(random.uniform(0.02, 0.98), random.uniform(0.02, 0.98));
    const cv::Point2d off(random.gaussian(0.05), random.gaussian(0.05));
    const cv::Point2d at = i < 150 ? any : off + cv::Point2d(0.3, 0.3) * (1 + i % 2);
    cv::rectangle(page, cv::Rect(cv::Point(at * side) + cv::Point(50, 10), cv::Size(2, 2)), colour,
                  cv::FILLED);
  }
  return page;
}

}  // namespace copymove
