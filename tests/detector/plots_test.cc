// The same noise in two traces, and the same dots in two plots.
#include <copymove/detector.h>

#include <opencv2/imgproc.hpp>

#include <gmock/gmock.h>
#include "tests/support/plots.h"
#include "tests/support/scenes.h"

namespace copymove {

namespace {

cv::Mat3b Beside(const cv::Mat3b& left, const cv::Mat3b& right) {
  cv::Mat3b both;
  cv::hconcat(left, right, both);
  return both;
}

TEST(Traces, SharedNoiseIsMarkedAsTwoRibbons) {
  const Result result = Detect(Spectra({Noise(1), Noise(2), Noise(1)}));
  ASSERT_EQ(result.clones.size(), 1U);
  EXPECT_NEAR(result.clones[0].affine(1, 2), 240, 8);
  EXPECT_THAT(result.clones[0].reasons[0], testing::HasSubstr("same noise"));
  EXPECT_GT(cv::countNonZero(result.mask.row(120)), 550);
  EXPECT_GT(cv::countNonZero(result.mask.row(360)), 550);
  EXPECT_EQ(cv::countNonZero(result.mask.rowRange(140, 290)), 0);
}

TEST(Traces, SharedPeaksSmoothCurvesAndRegularPatternsAreNoEvidence) {
  const Curve smooth = [](double x) { return 15 * std::sin(9 * x); };
  const Curve ripple = [](double x) { return 3 * std::sin(500 * x); };
  const Result result = Detect(Spectra({Noise(1), Noise(2), smooth, smooth, ripple, ripple}));
  EXPECT_THAT(result.clones, testing::IsEmpty());
}

TEST(Traces, AStretchThatRepeatsWithinOneIsFound) {
  const Curve looped = [noise = Noise(1)](double x) { return noise(x > 0.72 ? x - 0.34 : x); };
  const Result result = Detect(Spectra({looped, Noise(2)}));
  ASSERT_EQ(result.clones.size(), 1U);
  EXPECT_NEAR(std::abs(result.clones[0].b.box.x - result.clones[0].a.box.x), 0.34 * 650, 5);
}

TEST(Traces, TwoFiguresShareOneAtAnotherScale) {
  const Curve taller = [noise = Noise(1)](double x) { return 1.5 * noise(x); };
  const Matches matches = Match(Spectra({Noise(1), Noise(2)}), Spectra({Noise(3), taller}, 900));
  ASSERT_EQ(matches.clones.size(), 1U);
  EXPECT_NEAR(matches.clones[0].scale_x, 830.0 / 650, 0.01);
}

TEST(Dots, TheSameEventsMatchAndTheSamePopulationsDoNot) {
  const Result result = Detect(Beside(Cytometry(1), Cytometry(1, 320, {0, 0, 220})));
  ASSERT_EQ(result.clones.size(), 1U);
  EXPECT_GT(result.clones[0].a.area, 0.8 * 320 * 320);
  EXPECT_THAT(Detect(Beside(Cytometry(1), Cytometry(2))).clones, testing::IsEmpty());
}

TEST(Dots, TheSameEventsMatchOnAGreyGround) {
  cv::Mat3b page = Beside(Cytometry(1), Cytometry(1, 320, {0, 0, 220}));
  for (const int left : {48, 438}) {
    cv::Mat3b plot = page(cv::Rect(left, 8, 324, 324));
    plot = cv::min(plot, cv::Scalar::all(232));
  }
  EXPECT_EQ(Detect(page).clones.size(), 1U);
}

TEST(Dots, AStippleIsNoScatterOfEvents) {
  cv::Mat3b page = Axes({700, 420});
  for (int left = 80; left < 600; left += 130) {
    const cv::Rect bar(left, 60 + left / 5, 90, 320 - left / 5);
    for (int y = bar.y + 6; y < bar.br().y - 4; y += 6) {
      for (int x = left + 5 + y / 6 % 2 * 6; x < bar.br().x - 4; x += 13)
        cv::circle(page, {x, y}, 1, cv::Scalar::all(70), cv::FILLED, cv::LINE_AA);
    }
    cv::rectangle(page, bar, {}, 2);
  }
  EXPECT_THAT(Detect(page).clones, testing::IsEmpty());
}

TEST(Dots, TwoFiguresShareThemAtAnotherSize) {
  const Matches matches = Match(Cytometry(1), Cytometry(1, 416));
  ASSERT_EQ(matches.clones.size(), 1U);
  EXPECT_NEAR(matches.clones[0].scale, 1.3, 0.01);
}

}  // namespace

}  // namespace copymove
