#include "detector/search/features.h"

#include <complex>

#include "tests/support/scenes.h"
#include "tests/support/simd.h"

namespace copymove {
namespace {

cv::Mat FeaturesOf(const cv::Mat& image, int block_size = kBlockSize,
                   FeatureMethod method = FeatureMethod::kFast, bool normalised = false,
                   Leak leak = Leak::kRemoved) {
  FeatureMap features = ZernikeFeatures(cv::Mat1f(image), block_size, method, leak);
  if (normalised) NormaliseTone(features);
  return cv::Mat(features.size, CV_16SC(16), features.values.data()).clone();
}

// The textbook's radial polynomials, by order and then repetition.
std::array<std::tuple<int, int, double>, 16> Radials(double r) {
  const auto p = [&](int power) { return std::pow(r, power); };
  return {{{0, 0, 1},
           {1, 1, r},
           {2, 0, 2 * p(2) - 1},
           {2, 2, p(2)},
           {3, 1, 3 * p(3) - 2 * r},
           {3, 3, p(3)},
           {4, 0, 6 * p(4) - 6 * p(2) + 1},
           {4, 2, 4 * p(4) - 3 * p(2)},
           {4, 4, p(4)},
           {5, 1, 10 * p(5) - 12 * p(3) + 3 * r},
           {5, 3, 5 * p(5) - 4 * p(3)},
           {5, 5, p(5)},
           {6, 0, 20 * p(6) - 30 * p(4) + 12 * p(2) - 1},
           {6, 2, 15 * p(6) - 20 * p(4) + 6 * p(2)},
           {6, 4, 6 * p(6) - 5 * p(4)},
           {6, 6, p(6)}}};
}

TEST(Features, FollowTheirDefinition) {
  const cv::Mat1b block = Photo({16, 16});
  std::vector<std::pair<std::complex<double>, double>> disc;
  double sum = 0;
  for (int y = 0; y < 16; ++y) {
    for (int x = 0; x < 16; ++x) {
      const std::complex point((x - 7.5) / 8, (y - 7.5) / 8);
      if (std::abs(point) <= 1) sum += disc.emplace_back(point, block(y, x)).second;
    }
  }
  const cv::Mat features = FeaturesOf(block);
  for (int f = 0; f < 16; ++f) {
    std::complex<double> moment;
    for (const auto& [point, value] : disc) {
      const auto [n, m, radial] = Radials(std::abs(point))[f];
      moment += std::sqrt(n + 1) * radial * std::polar(1.0, -m * std::arg(point)) *
                (f == 0 ? value : value - sum / 208);
    }
    EXPECT_NEAR(features.ptr<std::int16_t>()[f], 110 * std::abs(moment) / (CV_PI * 64), 1) << f;
  }
}

TEST(Features, FastPathMatchesOpenCvFilters) {
  for (const int width : {16, 143, 144, 301}) {
    cv::Mat1b image = Photo({width, 53});
    image.rowRange(0, 20).setTo(255, image.rowRange(0, 20) > 120);
    for (const int block_size : {kBlockSize, kSmallBlockSize}) {
      const Leak leak = width % 2 == 0 ? Leak::kRemoved : Leak::kKeptInRings;
      const cv::Mat plain = FeaturesOf(image, block_size, FeatureMethod::kOpenCv, false, leak);
      OnEveryTarget([&] {
        EXPECT_LE(cv::norm(FeaturesOf(image, block_size, FeatureMethod::kFast, false, leak), plain,
                           cv::NORM_INF),
                  1);
      });
    }
  }
}

TEST(Features, AreUnchangedByMirroringAndQuarterTurns) {
  const auto mirrored = [](const cv::Mat& image) {
    cv::Mat result;
    cv::flip(image, result, 1);
    return result;
  };
  cv::Mat image = Photo({16, 16}, 5);
  const cv::Mat features = FeaturesOf(image);
  for (int turn = 0; turn < 4; ++turn) {
    image = mirrored(image.t());
    EXPECT_LE(cv::norm(FeaturesOf(image), features, cv::NORM_INF), 1);
    EXPECT_LE(cv::norm(FeaturesOf(mirrored(image)), features, cv::NORM_INF), 1);
  }
  EXPECT_GT(cv::norm(FeaturesOf(Photo({16, 16}, 6)), features, cv::NORM_INF), 100);
}

TEST(Features, HardlyChangeWithToneOnceNormalised) {
  const cv::Mat1f image = Photo({40, 40});
  const auto normalised = [](const cv::Mat& pixels) {
    return FeaturesOf(pixels, kBlockSize, FeatureMethod::kFast, true);
  };
  EXPECT_LT(
      cv::norm(normalised(0.8 * image + 30), normalised(image), cv::NORM_L2 | cv::NORM_RELATIVE),
      0.02);
}

}  // namespace
}  // namespace copymove
