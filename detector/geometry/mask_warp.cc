#include "detector/geometry/mask_warp.h"

#include <algorithm>
#include <cstring>
#include <vector>

#include "detector/image/planes.h"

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
  ForEachBand(size.height, [&](cv::Range rows) {
    for (int y = rows.start; y < rows.end; ++y) {
      const cv::Point start(FixedPlace(map(0, 1) * y + map(0, 2)) + rounding,
                            FixedPlace(map(1, 1) * y + map(1, 2)) + rounding);
      std::ranges::transform(along, result[y], [start, read](cv::Point step) {
        return read(start.x + step.x, start.y + step.y);
      });
    }
  });
  return result;
}

}  // namespace

cv::Mat1b WarpMask(const cv::Mat1b& mask, const cv::Matx23d& map, cv::Size size, bool is_linear) {
  if (mask.empty()) return cv::Mat1b::zeros(size);
  const std::uint8_t* pixels = mask.data;
  const std::size_t step = mask.step[0];
  const unsigned width = mask.cols;
  const unsigned height = mask.rows;
  const auto at = [=](unsigned x, unsigned y) {
    return x < width && y < height ? pixels[y * step + x] : std::uint8_t{0};
  };
  if (!is_linear) {
    return ReadEach(map, size, 1 << (kPlaceBits - 1),
                    [at](int x, int y) { return at(x >> kPlaceBits, y >> kPlaceBits); });
  }
  constexpr int kDropped = kPlaceBits - kWeightBits;
  return ReadEach(map, size, 1 << (kDropped - 1), [=](int x, int y) {
    const cv::Point p(x >> kPlaceBits, y >> kPlaceBits);
    // Nearly all lie well inside, among four equal pixels.
    if (static_cast<unsigned>(p.x) < width - 1 && static_cast<unsigned>(p.y) < height - 1) {
      const std::uint8_t* corner = pixels + p.y * step + p.x;
      if (corner[0] == corner[1] && std::memcmp(corner, corner + step, 2) == 0) return *corner;
    }
    const cv::Matx<int, 2, 2> v(at(p.x, p.y), at(p.x + 1, p.y), at(p.x, p.y + 1),
                                at(p.x + 1, p.y + 1));

    const auto weights = [](int place) {
      const int part = place >> kDropped & (kWholeWeight - 1);
      return cv::Vec2i(kWholeWeight - part, part);
    };
    const int sum = weights(y).dot(v * weights(x));
    return static_cast<std::uint8_t>((sum + kWholeWeight * kWholeWeight / 2) >> 2 * kWeightBits);
  });
}

}  // namespace copymove
