// Pages and scientific figures: what is set aside, and what is still found.
#include <gmock/gmock.h>

#include <opencv2/imgproc.hpp>

#include "tests/support/scenes.h"

namespace copymove {
namespace {

const cv::Size kPanel(200, 160);

cv::Rect PanelBox(int panel) { return {{20 + 220 * panel, 50}, kPanel}; }

// In a row on a white page, each with the same caption, label and scale bar.
cv::Mat Figure(const std::vector<cv::Mat>& panels) {
  cv::Mat figure(270, 20 + 220 * static_cast<int>(panels.size()), panels[0].type(),
                 cv::Scalar::all(255));
  for (int i = 0; i < std::ssize(panels); ++i) {
    const cv::Rect box = PanelBox(i);
    cv::resize(panels[i], figure(box), kPanel, 0, 0, cv::INTER_AREA);
    cv::putText(figure, "Control 48 h", {box.x, 35}, cv::FONT_HERSHEY_DUPLEX, 0.8,
                cv::Scalar::all(0), 1, cv::LINE_AA);
    cv::putText(figure, "50 um", box.br() - cv::Point(62, 18), cv::FONT_HERSHEY_DUPLEX, 0.55,
                cv::Scalar::all(255), 1, cv::LINE_AA);
    figure(cv::Rect(box.br() - cv::Point(62, 12), cv::Size(54, 5))) = cv::Scalar::all(255);
  }
  return figure;
}

cv::Mat Merged(const cv::Mat& blue, const cv::Mat& green, const cv::Mat& red) {
  cv::Mat colour;
  cv::merge(std::vector{blue, green, red}, colour);
  return colour;
}

TEST(Figures, LetteringAndMarksAreNeverClones) {
  cv::Mat1b page = PageOfWords({560, 400});
  page.rowRange(300, 400) = 255;
  for (const int x : {60, 203, 377}) {
    cv::circle(page, {x, 350}, 24, 120, cv::FILLED, cv::LINE_AA);
    cv::drawMarker(page, {x + 5, 347}, 0, cv::MARKER_STAR, 30, 2, cv::LINE_AA);
  }
  const cv::Mat1b figure = Figure({Photo(kPanel, 1), Photo(kPanel, 2), Photo(kPanel, 3)});
  for (const cv::Mat1b& image : {page, AfterJpeg(page, 85), figure, AfterJpeg(figure, 75)}) {
    for (const Preset preset : {Preset::kStandard, Preset::kThorough})
      EXPECT_TRUE(Detect(image, {preset}).clones.empty());
  }
  const cv::Mat aside = Detect(AfterJpeg(figure, 75)).set_aside;
  EXPECT_GT(cv::mean(aside.rowRange(0, 45))[0], 240);
  EXPECT_LT(cv::mean(aside(PanelBox(1) - cv::Size(0, 40)))[0], 20);
}

TEST(Figures, OnAScanOnlyTheCopiedAmountIsAClone) {
  cv::Mat1f paper = 0.8 * cv::Mat1f(PageOfWords({560, 400})) + 25;
  cv::GaussianBlur(paper, paper, {}, 0.7);
  Forgery scan(WithNoise(paper, 2.5));
  EXPECT_TRUE(Detect(scan.image).clones.empty());
  const cv::Rect from(145, 57, 120, 34);
  const cv::Rect to(279, 263, 120, 34);
  scan.image(from).copyTo(scan.image(to));
  for (const cv::Rect& side : {from, to}) scan.truth(side) = 255;
  EXPECT_GT(scan.FMeasure(Detect(scan.image).mask), 0.9);
  EXPECT_GT(scan.FMeasure(Detect(AfterJpeg(scan.image, 92)).mask), 0.7);
}

TEST(Figures, OverlappingPanelsAreFoundAndStopAtTheirEdges) {
  const cv::Mat1b field = Photo({420, 300});
  cv::Mat1b second;
  cv::flip(field(cv::Rect(90, 30, 280, 200)), second, 1);
  const Result result = Detect(AfterJpeg(
      Figure({field(cv::Rect(0, 0, 240, 192)), Photo(kPanel, 2), 0.7 * second + 20}), 85));
  ASSERT_EQ(result.clones.size(), 1U);
  EXPECT_TRUE(result.clones[0].mirrored);
  EXPECT_GT(result.clones[0].a.area, 11'000);
  cv::Mat outside = result.mask.clone();
  for (const int panel : {0, 2}) outside(PanelBox(panel) - cv::Point(3, 3) + cv::Size(6, 6)) = 0;
  EXPECT_EQ(cv::countNonZero(outside), 0);
}

// A few cells on black.
cv::Mat1b SparseField(cv::Size size, std::uint64_t seed) {
  cv::Mat1f cells = cv::Mat1f::zeros(size);
  cv::RNG random(seed);
  for (int i = 0; i < size.area() / 5000; ++i) {
    const cv::Point centre{random.uniform(0, size.width), random.uniform(0, size.height)};
    const cv::Size axes{random.uniform(8, 16), random.uniform(8, 16)};
    cv::ellipse(cells, centre, axes, random.uniform(0, 180), 0, 360, 1, cv::FILLED);
  }
  cv::GaussianBlur(cells, cells, {}, 1.5);
  return cv::Mat1f(cells.mul(cv::Mat1f(Photo(size, seed))) + 6);
}

TEST(Figures, SparsePanelsAreMarkedOverAllThatTheyShare) {
  const cv::Mat1b field = SparseField({260, 160}, 1);
  const auto beside = [&](const cv::Mat1b& second) {
    return Detect(AfterJpeg(Figure({field.colRange(0, 200), SparseField(kPanel, 2), second}), 90));
  };
  EXPECT_TRUE(beside(SparseField(kPanel, 3)).clones.empty());
  const cv::Mat first = beside(field.colRange(60, 260)).mask(PanelBox(0));
  EXPECT_GT(cv::mean(first.colRange(60, 200))[0], 0.85 * 255);
  EXPECT_EQ(cv::countNonZero(first.colRange(0, 55)), 0);
}

TEST(Figures, APastedBandIsFoundAndItsNeighboursAreNot) {
  cv::Mat1f ink = cv::Mat1f::zeros(90, 480);
  cv::RNG random(2);
  for (int lane = 0; lane < 6; ++lane) {
    for (int x = 0; x < 48; x += 4)
      cv::circle(ink, {16 + 80 * lane + x, random.uniform(42, 48)}, random.uniform(4, 9),
                 random.uniform(110, 170), cv::FILLED);
  }
  cv::GaussianBlur(ink, ink, {}, 2.5);
  cv::Mat1b blot = WithNoise(190 - ink + 0.08 * cv::Mat1f(Photo(ink.size())), 2);
  EXPECT_TRUE(Detect(AfterJpeg(blot, 90)).clones.empty());
  cv::flip(blot(cv::Rect(82, 20, 76, 50)), blot(cv::Rect(322, 21, 76, 50)), 1);
  const Result result = Detect(AfterJpeg(blot, 90));
  ASSERT_EQ(result.clones.size(), 1U);
  EXPECT_TRUE(result.clones[0].mirrored);
  EXPECT_EQ(result.mask.at<std::uint8_t>(45, 360), 255);
}

TEST(Figures, ACopyInOneStainOrInADarkImageIsFound) {
  const cv::Size size(384, 288);
  const Forgery stain = Forgery(Photo(size)).Add({});
  const cv::Mat1b none = cv::Mat1b::zeros(size);
  for (const cv::Mat& image : {Merged(stain.image, Photo(size, 2), Photo(size, 3)),
                               Merged(stain.image, none, none), cv::Mat(stain.image / 10)}) {
    EXPECT_GT(stain.FMeasure(Detect(image).mask), 0.85);
  }
}

TEST(Figures, ChannelsBesideTheirMergeAreNamedAndRankLast) {
  const cv::Mat1b none = cv::Mat1b::zeros(kPanel);
  const cv::Mat1b green = Photo(kPanel, 1);
  const cv::Mat1b red = Photo(kPanel, 2);
  const Result result = Detect(
      Figure({Merged(none, green, none), Merged(none, none, red), Merged(none, green, red)}));
  EXPECT_TRUE(result.clones.empty());
  ASSERT_FALSE(result.look_alikes.empty());
  EXPECT_THAT(result.look_alikes.back().reasons.at(0),
              testing::HasSubstr("channels or their merge"));
  EXPECT_EQ(result.look_alikes.back().expected, "channels");
}

TEST(Figures, ChannelsKeepTheirEvidenceAtAnyThresholdAlsoAcrossFiles) {
  const cv::Mat1b none = cv::Mat1b::zeros(kPanel);
  const cv::Mat green = Merged(none, Photo(kPanel, 1), none);
  const cv::Mat merge = Merged(none, Photo(kPanel, 1), Photo(kPanel, 2) / 2);
  const Result result = Detect(Figure({green, merge}), {.min_evidence = 0.5});
  const Matches matches = Match(green, merge, {.min_evidence = 0.5});
  EXPECT_TRUE(result.clones.empty() && matches.clones.empty());
  for (const Clone& pair : {result.look_alikes.at(0), matches.look_alikes.at(0)}) {
    EXPECT_EQ(pair.expected, "channels");
    EXPECT_GT(pair.evidence, 1.4);
  }
}

TEST(Figures, ACopyMovedSidewaysWithinOneStainIsNotExcused) {
  const cv::Mat1b red = Photo(kPanel, 2);
  red(cv::Rect(15, 30, 60, 60)).copyTo(red(cv::Rect(120, 30, 60, 60)));
  const Result result =
      Detect(Figure({Merged(Photo(kPanel, 5), Photo(kPanel, 1), red),
                     Merged(Photo(kPanel, 6), Photo(kPanel, 3), Photo(kPanel, 4))}));
  ASSERT_EQ(result.clones.size(), 1U);
  EXPECT_NEAR(std::abs(result.clones[0].affine(0, 2)), 105, 0.5);
}

TEST(Figures, AnEnlargedInsetIsNamed) {
  cv::Mat1b image = Photo({480, 360});
  const cv::Rect detail(50, 220, 80, 70);
  const cv::Rect inset(300, 20, 160, 140);
  cv::resize(image(detail).clone(), image(inset), inset.size(), 0, 0, cv::INTER_CUBIC);
  for (const cv::Rect& box : {detail, inset}) cv::rectangle(image, box, 255, 3);
  const Result result = Detect(image);
  EXPECT_TRUE(result.clones.empty());
  ASSERT_FALSE(result.look_alikes.empty());
  EXPECT_THAT(result.look_alikes.back().reasons.at(0), testing::HasSubstr("inset"));
}

}  // namespace
}  // namespace copymove
