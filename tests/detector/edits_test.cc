#include <gtest/gtest.h>

#include <cmath>
#include <fstream>

#include "detector/edits/edit_network.h"
#include "detector/edits/tone_curve.h"
#include "tests/support/simd.h"

namespace copymove {
namespace {

// The stored weights are rounded to a hundredth of their largest.
TEST(EditNetwork, SaysWhatItsFitDidOnEveryTarget) {
  cv::Mat1f strip(21, 45);
  strip.forEach([](float& value, const int* at) {
    const int y = at[0];
    const int x = at[1];
    value = static_cast<float>(150 + (x * x + 3 * y * y + x * y) % 7 + (x >= 22 ? 9 : 0));
  });
  OnEveryTarget([&] {
    const EditMaps maps = SeeEdits(strip);
    std::ifstream samples(COPYMOVE_FIXTURES "/../../detector/fit/manifests/edits.samples");
    for (const cv::Mat1f& map : {maps.seams, maps.patches}) {
      for (const float odds : map) {
        double fitted = 0;
        ASSERT_TRUE(samples >> fitted);
        EXPECT_NEAR(odds, fitted, 0.35);
      }
    }
    EXPECT_GT(maps.seams(5), 2);
  });
}

TEST(ToneCurve, FollowsAnyOneWayCurveButNotAnErasedPart) {
  cv::RNG random(3);
  for (int round = 0; round < 8; ++round) {
    cv::Mat1f from(60, 80);
    random.fill(from, cv::RNG::UNIFORM, 20, 235);
    cv::Mat1f curved;
    cv::pow(from / 255, random.uniform(0.4, 2.5), curved);
    curved = round % 2 == 0 ? cv::Mat1f(255 * curved) : cv::Mat1f(255 - 255 * curved);
    cv::Mat1f edited = curved.clone();
    edited.colRange(0, 12) = 200;
    const ToneCurve curve(from, edited, SamplePoints(cv::Mat1b(from.size(), 255), 5000));
    EXPECT_LT(cv::norm(curve.Of(from), curved, cv::NORM_INF), 4) << round;
  }
}

}  // namespace
}  // namespace copymove
