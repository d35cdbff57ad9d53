#include "tests/support/blots.h"

#include <opencv2/imgproc.hpp>

#include "tests/support/scenes.h"

namespace copymove {

cv::Mat1b BlotStrip(int lanes, std::uint64_t seed) {
  cv::Mat1f ink = cv::Mat1f::zeros(42, 44 * lanes);
  cv::RNG random(seed * 7919 + 1);
  for (int lane = 0; lane < lanes; ++lane) {
    const double strength = random.uniform(70.0, 170.0);
    const int thickness = random.uniform(3, 6);
    for (int x = 10; x < 36; x += 3) {
      cv::circle(ink, {44 * lane + x, random.uniform(19, 23)}, thickness + random.uniform(-1, 2),
                 strength * random.uniform(0.85, 1.1), cv::FILLED);
    }
  }
  cv::GaussianBlur(ink, ink, {}, 1.8);
  return WithNoise(195 - ink + 0.06 * cv::Mat1f(Photo(ink.size(), seed)), 1, seed);
}

cv::Rect StripBox(int row) { return {110, 30 + 56 * row, 264, 42}; }

cv::Mat1b BlotFigure(const std::vector<cv::Mat>& strips) {
  cv::Mat1b page(StripBox(static_cast<int>(strips.size())).y + 20, 410, 255);
  for (int row = 0; row < std::ssize(strips); ++row) {
    const cv::Rect box = StripBox(row);
    cv::resize(strips[row], page(box), box.size(), 0, 0, cv::INTER_CUBIC);
    cv::rectangle(page, box - cv::Point(1, 1) + cv::Size(2, 2), 0);
    cv::putText(page, "p-Akt", {20, box.y + 28}, cv::FONT_HERSHEY_DUPLEX, 0.7, 0, 1, cv::LINE_AA);
  }
  return AfterJpeg(page, 90);
}

}  // namespace copymove
