#include "detector/geometry/mask_warp.h"

#include <algorithm>
#include <vector>

namespace copymove {
namespace {

// Places are kept in fixed point, with so many bits after it, and so many of those weigh a pixel.
constexpr int kPlaceBits = 10;
constexpr int kWeightBits = 5;
constexpr int kWholeWeight = 1 << kWeightBits;

// Half of an int's range, so that two may be added.
int FixedPlace(double place) {
  constexpr double kFurthest = (1 << 30) - (1 << kPlaceBits);
  return cvRound(std::clamp(place * (1 << kPlaceBits), -kFurthest, kFurthest));
}

// Calls read(x, y) with the place of each pixel, to which `rounding` is added.
template <class Read>
cv::Mat1b ReadEach(const cv::Matx23d& map, cv::Size size, int rounding, const Read& read) {
  std::vector<cv::Point> along(size.width);
  for (int x = 0; x < size.width; ++x)
    along[x] = {FixedPlace(map(0, 0) * x), FixedPlace(map(1, 0) * x)};
  cv::Mat1b result(size);
  for (int y = 0; y < size.height; ++y) {
    const cv::Point start(FixedPlace(map(0, 1) * y + map(0, 2)) + rounding,
                          FixedPlace(map(1, 1) * y + map(1, 2)) + rounding);
    std::ranges::transform(along, result[y], [start, read](cv::Point step) {
      return read(start.x + step.x, start.y + step.y);
    });
  }
  return result;
}

}  // namespace

cv::Mat1b WarpMask(const cv::Mat1b& mask, const cv::Matx23d& map, cv::Size size, bool is_linear) {
  const auto at = [pixels = mask.data, step = mask.step[0],
                   width = static_cast<unsigned>(mask.cols),
                   height = static_cast<unsigned>(mask.rows)](unsigned x, unsigned y) {
    return x < width && y < height ? pixels[y * step + x] : std::uint8_t{0};
  };
  if (!is_linear) {
    return ReadEach(map, size, 1 << (kPlaceBits - 1),
                    [at](int x, int y) { return at(x >> kPlaceBits, y >> kPlaceBits); });
  }
  constexpr int kDropped = kPlaceBits - kWeightBits;
  return ReadEach(map, size, 1 << (kDropped - 1), [at](int x, int y) {
    const cv::Point p(x >> kPlaceBits, y >> kPlaceBits);
    const cv::Matx<int, 2, 2> v(at(p.x, p.y), at(p.x + 1, p.y), at(p.x, p.y + 1),
                                at(p.x + 1, p.y + 1));
    if (v(0, 0) == v(0, 1) && v(0, 0) == v(1, 0) && v(0, 0) == v(1, 1))
      return static_cast<std::uint8_t>(v(0, 0));
    const auto weights = [](int place) {
      const int part = place >> kDropped & (kWholeWeight - 1);
      return cv::Vec2i(kWholeWeight - part, part);
    };
    const int sum = weights(y).dot(v * weights(x));
    return static_cast<std::uint8_t>((sum + kWholeWeight * kWholeWeight / 2) >> 2 * kWeightBits);
  });
}

}  // namespace copymove
