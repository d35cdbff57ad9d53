// The same noise in two traces, and the same dots in two plots.
#include <copymove/detector.h>

#include <functional>
#include <opencv2/imgproc.hpp>

#include <gmock/gmock.h>
#include "tests/support/scenes.h"

namespace copymove {

namespace {

using Curve = std::function<double(double)>;  // From 0 to 1 along the axis, to pixels upward.
constexpr int kFine = 16;

Curve Noise(int seed) {
  cv::Mat1f samples(1, 1000);
  cv::RNG(seed).fill(samples, cv::RNG::NORMAL, 0, 2);
  return [=](double x) { return samples(cvRound(999 * x)); };
}

cv::Mat3b Axes(cv::Size size) {
  cv::Mat3b page(size, cv::Vec3b::all(255));
  cv::rectangle(page, cv::Rect(50, 10, size.width - 70, size.height - 50), {}, 2);
  for (int x = 50; x < size.width - 20; x += 70) {
    cv::line(page, {x, size.height - 40}, {x, size.height - 34}, {});
    cv::putText(page, std::to_string(x / 7), {x - 10, size.height - 18}, cv::FONT_HERSHEY_DUPLEX,
                0.5, {}, 1, cv::LINE_AA);
  }
  return page;
}

// Stacked 120 pixels apart, all with the same peaks.
cv::Mat3b Spectra(const std::vector<Curve>& noises, int width = 720) {
  cv::Mat3b page = Axes({width, 120 * static_cast<int>(noises.size()) + 80});
  for (int i = 0; i < std::ssize(noises); ++i) {
    std::vector<cv::Point> line;
    for (int n = 0; n < 1000; ++n) {
      const double x = n / 999.0;
      double y = 120 * (i + 1) - noises[i](x);
      for (const double peak : {0.2, 0.33, 0.7}) y -= 60 / (1 + std::pow((x - peak) / 0.004, 2));
      line.emplace_back(cvRound(kFine * (50 + x * (width - 70))), cvRound(kFine * y));
    }
    cv::polylines(page, line, false, cv::Scalar(i == 2 ? 200 : 0, 0, i == 1 ? 220 : 0), 1,
                  cv::LINE_AA, 4);
    cv::putText(page, "Annealed sample", {width - 180, 120 * i + 60}, cv::FONT_HERSHEY_DUPLEX, 0.5,
                {}, 1, cv::LINE_AA);
  }
  return page;
}

// The same two populations whatever the seed.
cv::Mat3b Cytometry(int seed, int side = 320, const cv::Scalar& colour = {}) {
  cv::Mat3b page = Axes({side + 70, side + 50});
  cv::RNG random(seed);
  for (int i = 0; i < 900; ++i) {
    const cv::Point2d any(random.uniform(0.02, 0.98), random.uniform(0.02, 0.98));
    const cv::Point2d off(random.gaussian(0.05), random.gaussian(0.05));
    const cv::Point2d at = i < 150 ? any : off + cv::Point2d(0.3, 0.3) * (1 + i % 2);
    cv::rectangle(page, cv::Rect(cv::Point(at * side) + cv::Point(50, 10), cv::Size(2, 2)), colour,
                  cv::FILLED);
  }
  return page;
}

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

TEST(Dots, TwoFiguresShareThemAtAnotherSize) {
  const Matches matches = Match(Cytometry(1), Cytometry(1, 416));
  ASSERT_EQ(matches.clones.size(), 1U);
  EXPECT_NEAR(matches.clones[0].scale, 1.3, 0.01);
}

}  // namespace

}  // namespace copymove
