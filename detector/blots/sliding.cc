#include "detector/blots/sliding.h"

#include <Eigen/Core>
#include <algorithm>
#include <opencv2/imgproc.hpp>

#include "detector/image/filters.h"

namespace copymove {
namespace {

// So many stretches are returned for each flip.
constexpr int kSlides = 2;
// In pixels: a shorter stretch, or move, is not tried.
constexpr int kLeastWidth = 20;
// In pixels: a taller strip is reduced to this height.
constexpr int kSlidRows = 32;
// Columns agree if they differ by less than this share of their energy.
constexpr float kAllowed = 0.09F;
// In squared grey levels: so much more is allowed in each pixel.
constexpr float kSlidingNoise = 0.15F;

struct Stretch {
  float gain = 0;
  int left = 0;
  int width = 0;
};

// The slopes along the strip, one column of pixels to a column. A level bar has none.
Eigen::MatrixXf SlopesOf(const cv::Mat1f& values) {
  cv::Mat1f soft;
  cv::resize(Blur(values, 1), soft, {values.cols, std::min(values.rows, kSlidRows)}, 0, 0,
             cv::INTER_AREA);
  Eigen::MatrixXf slopes = Eigen::MatrixXf::Zero(soft.rows, soft.cols);
  for (int x = 1; x + 1 < soft.cols; ++x) {
    for (int y = 0; y < soft.rows; ++y) {
      const float slope = soft(y, x + 1) - soft(y, x - 1);
      // The root keeps one steep edge from outweighing the rest.
      slopes(y, x) = slope / std::sqrt(1 + std::abs(slope) / 8);
    }
  }
  return slopes;
}

}  // namespace

std::vector<Slide> SlideAlong(const cv::Mat1f& values) {
  const Eigen::MatrixXf slopes = SlopesOf(values);
  const Eigen::MatrixXf products = slopes.transpose() * slopes;
  const int width = values.cols;
  const auto run = [&](int left, int length) {
    return Run{cv::Rect2d(left, 0.32 * values.rows, length - 1, 0.36 * values.rows)};
  };
  std::vector<Slide> slides;
  for (const Flip flip : {0, 1}) {
    // Column x faces x + move, or mirrored, move - x.
    std::vector<Stretch> best(flip == 0 ? width : 2 * width);
    for (int move = kLeastWidth; move < std::ssize(best); ++move) {
      Stretch now;
      for (int x = flip == 0 ? 0 : std::max(0, move - width + 1);
           x < (flip == 0 ? width - move : move / 2); ++x) {
        const int other = flip == 0 ? x + move : move - x;
        const float energy = products(x, x) + products(other, other);
        if (now.gain <= 0) now = {0, x, 0};
        now.gain += (kAllowed - 1) * energy + (flip == 0 ? 2.0F : -2.0F) * products(x, other) +
                    kSlidingNoise * static_cast<float>(slopes.rows());
        if (++now.width >= kLeastWidth && now.gain > best[move].gain) best[move] = now;
      }
    }
    for (int i = 0; i < kSlides; ++i) {
      const auto top = std::ranges::max_element(best, {}, &Stretch::gain);
      const int move = static_cast<int>(top - best.begin());
      if (top->gain <= 0) break;
      const int length = flip == 0 ? std::min(top->width, move) : top->width;
      slides.push_back({run(top->left, length),
                        run(flip == 0 ? top->left + move : move - top->left - length + 1, length),
                        flip});
      std::fill(top - std::min(move, 3), top + std::min<std::ptrdiff_t>(4, best.end() - top),
                Stretch());
    }
  }
  return slides;
}

}  // namespace copymove
