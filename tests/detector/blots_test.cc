// Strips and lanes that are shown twice, within a figure and across several.
#include "tests/support/blots.h"

#include <gmock/gmock.h>

#include "tests/support/scenes.h"

namespace copymove {
namespace {

cv::Mat Flipped(const cv::Mat& strip, int axes) {
  cv::Mat flipped;
  cv::flip(strip, flipped, axes);
  return flipped;
}

Result WithThirdStrip(const cv::Mat& third) {
  return Detect(
      BlotFigure({BlotStrip(8, 1).colRange(0, 264), BlotStrip(6, 2), third, BlotStrip(6, 4)}));
}

double Marked(const Result& result, const cv::Rect& box) {
  return cv::mean(result.mask(box))[0] / 255;
}

TEST(Blots, DifferentStripsArePanelsAndNoFinding) {
  const Result result = WithThirdStrip(BlotStrip(6, 3));
  EXPECT_TRUE(result.clones.empty());
  ASSERT_EQ(std::ranges::count(result.panels, PanelKind::kBlot, &Panel::kind), 4);
  for (const Panel& panel : result.panels) {
    const cv::Rect box = StripBox((panel.box.y - 10) / 56);
    EXPECT_GT((panel.box & box).area(), 0.75 * (panel.box | box).area());
  }
}

TEST(Blots, AStripShownAgainIsMarkedWholeHoweverItWasChanged) {
  const cv::Mat strip = BlotStrip(6, 2);
  for (const cv::Mat& again : {strip, Flipped(strip, 1), Flipped(strip, 0), Flipped(strip, -1),
                               cv::Mat(0.6 * strip + 70), cv::Mat(255 - strip)}) {
    const Result result = WithThirdStrip(again);
    ASSERT_EQ(result.clones.size(), 1U);
    EXPECT_GT(std::min(Marked(result, StripBox(1)), Marked(result, StripBox(2))), 0.75);
    EXPECT_EQ(Marked(result, StripBox(0)), 0);
    EXPECT_EQ(result.clones[0].inverted, cv::mean(again)[0] < 100);
    EXPECT_THAT(result.clones[0].reasons.at(0), testing::HasSubstr("bands"));
  }
}

TEST(Blots, SomeLanesStretchedToFillAStripGiveBothScales) {
  const Result result = WithThirdStrip(BlotStrip(6, 2).colRange(44, 240));
  ASSERT_EQ(result.clones.size(), 1U);
  EXPECT_NEAR(result.clones[0].scale_x, 264 / 196.0, 0.02);
  EXPECT_NEAR(result.clones[0].scale_y, 1, 0.05);
  EXPECT_LT(Marked(result, StripBox(1) - cv::Size(230, 0)), 0.05);
}

TEST(Blots, StripsThatOverlapInPartAreMarkedOverTheLanesThatTheyShare) {
  const Result result = WithThirdStrip(BlotStrip(8, 1).colRange(88, 352));
  ASSERT_EQ(result.clones.size(), 1U);
  EXPECT_NEAR(result.clones[0].affine(0, 2), -88, 1.5);
  EXPECT_NEAR(result.clones[0].a.box.width, 176, 12);
}

TEST(Blots, LanesRepeatedWithinAStripAreFound) {
  for (const bool mirrored : {false, true}) {
    const cv::Mat strip = BlotStrip(6, 3);
    const cv::Mat lanes = strip.colRange(0, 88).clone();
    (mirrored ? Flipped(lanes, 1) : lanes).copyTo(strip.colRange(176, 264));
    const Result result = WithThirdStrip(strip);
    ASSERT_EQ(result.clones.size(), 1U);
    EXPECT_EQ(result.clones[0].mirrored, mirrored);
    EXPECT_EQ(Marked(result, {StripBox(2).tl() + cv::Point(104, 0), cv::Size(56, 42)}), 0);
  }
}

TEST(Blots, TwoImagesShareAStrip) {
  const Matches matches = Match(BlotFigure({BlotStrip(6, 1), BlotStrip(6, 2)}),
                                BlotFigure({BlotStrip(6, 2).colRange(0, 220), BlotStrip(6, 3)}));
  ASSERT_EQ(matches.clones.size(), 1U);
  EXPECT_GT(cv::mean(matches.first_mask(StripBox(1)))[0], 140);
  EXPECT_GT(cv::mean(matches.second_mask(StripBox(0)))[0], 180);
}

}  // namespace
}  // namespace copymove
