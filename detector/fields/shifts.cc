#include "detector/fields/shifts.h"

#include <algorithm>
#include <cmath>
#include <opencv2/imgproc.hpp>

#include "detector/image/filters.h"

namespace copymove {
namespace {

constexpr int kMiniatureSide = 60;  // In pixels.
// Two miniatures overlap by at least this share, and so many pixels each way.
constexpr double kLeastShared = 0.07;
constexpr int kLeastSharedSide = 8;
// A shift stands out from this correlation up, if that times the root of its pixels is the second.
constexpr double kLeastShiftCorrelation = 0.4;
constexpr double kLeastShiftScore = 14;

float SumOver(const cv::Mat1f& sums, int left, int top, int right, int bottom) {
  return sums(bottom, right) - sums(top, right) - sums(bottom, left) + sums(top, left);
}

}  // namespace

Miniature::Miniature(const cv::Mat1f& values, const cv::Mat1b& marks) {
  const cv::Size size(kMiniatureSide, kMiniatureSide);
  cv::Mat1f small;
  cv::resize(values, small, size, 0, 0, cv::INTER_AREA);
  cv::Mat1b drawn;
  cv::resize(marks, drawn, size, 0, 0, cv::INTER_AREA);
  const cv::Mat1f detail = Texture(small).setTo(0, Widened(drawn > 64, 1));
  // Limited, so that one arrow or one bright cell does not speak for all.
  const cv::Mat1f strengths = cv::abs(detail);
  const float limit = 2 * Quantile(strengths.reshape(1, 1), 0.75) + 0.1F;
  const cv::Mat1f limited =
      PerPixel([limit](float value) { return value / (std::abs(value) + limit); }, detail);
  cv::integral(Square(limited), energy_, CV_32F);
  spectrum_ = cv::Mat1f(size * 2, 0.0F);
  limited.copyTo(spectrum_(cv::Rect({}, size)));
  cv::dft(spectrum_, spectrum_, 0, size.height);
}

std::optional<cv::Point2d> Miniature::ShiftTo(const Miniature& other) const {
  constexpr int kSide = kMiniatureSide;
  constexpr int kFurthest = kSide - kLeastSharedSide;
  cv::Mat1f products;
  cv::mulSpectrums(other.spectrum_, spectrum_, products, 0, true);
  cv::idft(products, products, cv::DFT_SCALE);
  std::optional<cv::Point2d> shift;
  double best = kLeastShiftScore * kLeastShiftScore;
  for (int y = -kFurthest; y <= kFurthest; ++y) {
    const float* row = products[y < 0 ? y + 2 * kSide : y];
    for (int x = -kFurthest; x <= kFurthest; ++x) {
      const double product = row[x < 0 ? x + 2 * kSide : x];
      const int pixels = (kSide - std::abs(x)) * (kSide - std::abs(y));
      if (product <= 0 || pixels < kLeastShared * kSide * kSide) continue;
      const cv::Point own(std::max(-x, 0), std::max(-y, 0));
      const cv::Point others(std::max(x, 0), std::max(y, 0));
      const double squared =
          product * product /
          ((SumOver(energy_, own.x, own.y, kSide - others.x, kSide - others.y) + 1.0) *
           (SumOver(other.energy_, others.x, others.y, kSide - own.x, kSide - own.y) + 1.0));
      if (squared * pixels <= best || squared < kLeastShiftCorrelation * kLeastShiftCorrelation)
        continue;
      best = squared * pixels;
      shift = cv::Point2d(x, y) / kSide;
    }
  }
  return shift;
}

}  // namespace copymove
