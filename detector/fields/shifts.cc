#include "detector/fields/shifts.h"

#include <algorithm>
#include <array>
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

constexpr int kFurthest = kMiniatureSide - kLeastSharedSide;
// For each shift along the rows, from -kFurthest on.
using Energies = std::array<float, 2 * kFurthest + 1>;

// Of what stays within the frame, when a miniature is moved by each of those and by `down`.
Energies EnergiesOf(const cv::Mat1f& sums, int down) {
  const float* top = sums[std::max(-down, 0)];
  const float* bottom = sums[kMiniatureSide - std::max(down, 0)];
  const auto between = [&](int left, int right) {
    return bottom[right] - top[right] - bottom[left] + top[left];
  };
  Energies energies;
  for (int x = 0; x <= kFurthest; ++x) energies[kFurthest - x] = between(x, kMiniatureSide);
  for (int x = 0; x <= kFurthest; ++x) energies[kFurthest + x] = between(0, kMiniatureSide - x);
  return energies;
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
  cv::Mat1f products;
  cv::mulSpectrums(other.spectrum_, spectrum_, products, 0, true);
  cv::idft(products, products, cv::DFT_SCALE);
  std::optional<cv::Point2d> shift;
  double best = kLeastShiftScore * kLeastShiftScore;
  for (int y = -kFurthest; y <= kFurthest; ++y) {
    const float* row = products[y < 0 ? y + 2 * kSide : y];
    const Energies own = EnergiesOf(energy_, y);
    Energies others = EnergiesOf(other.energy_, -y);
    std::ranges::reverse(others);
    Energies shared;
    std::copy_n(row, kFurthest + 1,
                std::copy_n(row + 2 * kSide - kFurthest, kFurthest, shared.data()));
    // Few rows hold a shift that comes near, which is quickly told.
    int near = 0;
    const auto least = static_cast<float>(0.99 * best / (kSide - std::abs(y)));
    for (int i = 0; i < std::ssize(shared); ++i) {
      const auto columns = static_cast<float>(kSide - std::abs(i - kFurthest));
      near += static_cast<int>(shared[i] * std::abs(shared[i]) * columns >
                               least * (own[i] + 1) * (others[i] + 1));
    }
    for (int i = 0; i < std::ssize(shared) && near > 0; ++i) {
      const int x = i - kFurthest;
      const double product = shared[i];
      const int pixels = (kSide - std::abs(x)) * (kSide - std::abs(y));
      if (product <= 0 || pixels < kLeastShared * kSide * kSide) continue;
      const double squared = product * product / ((own[i] + 1.0) * (others[i] + 1.0));
      if (squared * pixels <= best || squared < kLeastShiftCorrelation * kLeastShiftCorrelation)
        continue;
      best = squared * pixels;
      shift = cv::Point2d(x, y) / kSide;
    }
  }
  return shift;
}

}  // namespace copymove
