#include "tests/support/figures.h"

#include <opencv2/imgproc.hpp>

#include "tests/support/scenes.h"

namespace copymove {

cv::Rect GridBox(int row, int column, cv::Size panel) {
  return {{60 + column * (panel.width + 8), 40 + row * (panel.height + 8)}, panel};
}

cv::Mat3b GridOf(const std::vector<std::vector<cv::Mat>>& rows, cv::Size panel) {
  const cv::Rect beyond =
      GridBox(static_cast<int>(rows.size()), static_cast<int>(rows[0].size()), panel);
  cv::Mat3b page(beyond.y + 30, beyond.x + 30, cv::Vec3b::all(255));
  for (int y = 0; y < std::ssize(rows); ++y) {
    for (int x = 0; x < std::ssize(rows[y]); ++x) {
      cv::Mat pixels = rows[y][x].clone();
      if (pixels.channels() == 1) cv::cvtColor(pixels, pixels, cv::COLOR_GRAY2BGR);
      cv::resize(pixels, page(GridBox(y, x, panel)), panel, 0, 0, cv::INTER_AREA);
    }
  }
  return page;
}

cv::Mat1b Cells(cv::Size size, std::uint64_t seed) {
  cv::Mat1f cells = cv::Mat1f::zeros(size);
  cv::RNG random(seed * 0x9E3779B97F4A7C15);  // Small seeds give related numbers.
  for (int i = 0; i < size.area() / 600; ++i) {
    const cv::Point centre{random.uniform(0, size.width), random.uniform(0, size.height)};
    const cv::Size axes{random.uniform(4, 10), random.uniform(4, 10)};
    cv::ellipse(cells, centre, axes, random.uniform(0, 180), 0, 360, random.uniform(0.6, 1.3),
                cv::FILLED);
  }
  cv::GaussianBlur(cells, cells, {}, 1.2);
  return WithNoise(cv::Mat1f(cells.mul(cv::Mat1f(Photo(size, seed))) + 14), 1.5, seed);
}

cv::Mat3b Stained(const cv::Mat1b& grey, const cv::Scalar& colour) {
  cv::Mat3b stained;
  cv::merge(std::vector<cv::Mat>{grey * colour[0], grey * colour[1], grey * colour[2]}, stained);
  return stained;
}

}  // namespace copymove
