// Repeats on purpose, the findings that look like them, and what is not data.
#include <gmock/gmock.h>

#include <opencv2/imgproc.hpp>
#include <set>

#include "detector/compare/compare.h"
#include "detector/geometry/regions.h"
#include "detector/layout/layout.h"
#include "detector/policy/headings.h"
#include "detector/policy/not_data.h"
#include "tests/support/figures.h"
#include "tests/support/scenes.h"

namespace copymove {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

std::set<std::string> ExcusesOf(const Result& result) {
  std::set<std::string> excuses;
  for (const Clone& pair : result.look_alikes) excuses.insert(pair.expected);
  excuses.erase("");
  return excuses;
}

// Nuclei, a marker of this strength, and their merge.
std::vector<cv::Mat> StainedRow(std::uint64_t nuclei, std::uint64_t marker, double strength) {
  const cv::Mat3b blue = Stained(Cells(kGridPanel, nuclei), {1, 0.2, 0});
  const cv::Mat3b green = Stained(Cells(kGridPanel, marker), {0, strength, 0});
  return {blue, green, cv::Mat(blue + green)};
}

TEST(Intent, AMergeThatEqualsItsChannelIsExcusedByTheOtherRows) {
  const Result result =
      Detect(GridOf({StainedRow(1, 11, 1), StainedRow(2, 12, 0.02), StainedRow(3, 13, 0.6)}));
  EXPECT_THAT(result.clones, IsEmpty());
  EXPECT_THAT(ExcusesOf(result), ElementsAre("channels"));
  EXPECT_TRUE(std::ranges::any_of(result.look_alikes, [](const Clone& pair) {
    return (pair.a.box & GridBox(1, 0)).area() > kGridPanel.area() / 2;
  }));
}

TEST(Intent, OneGroupUnderTwoNamesIsAFindingAndItsChannelsAreNot) {
  const Result result =
      Detect(GridOf({StainedRow(1, 11, 1), StainedRow(2, 12, 1), StainedRow(1, 13, 0.6)}));
  ASSERT_FALSE(result.clones.empty());
  for (const Clone& pair : result.clones)
    EXPECT_NEAR(pair.affine(1, 2), GridBox(2, 0).y - GridBox(0, 0).y, 3);
}

TEST(Intent, MapsInTwoColoursAreChannelsUnlessTheyShareTheirNoise) {
  const auto in_two_colours = [](std::uint64_t second_noise) {
    const cv::Mat1b shape = Cells(kGridPanel, 1) + 50;
    return Detect(GridOf({{Stained(WithNoise(shape, 18, 1), {0.2, 0.2, 1}),
                           Stained(WithNoise(shape, 18, second_noise), {0.3, 1, 0.2})}}));
  };
  const Result counted_twice = in_two_colours(2);
  EXPECT_THAT(counted_twice.clones, IsEmpty());
  EXPECT_THAT(ExcusesOf(counted_twice), ElementsAre("channels"));
  EXPECT_EQ(in_two_colours(1).clones.size(), 1U);
}

TEST(Intent, FramesInALineAreASeriesButOnePictureThriceIsNot) {
  const cv::Mat1b field = Cells(kGridPanel, 1);
  std::vector<cv::Mat> frames;
  for (const int time : {1, 2, 3}) frames.push_back(WithNoise(field * (1.2 - 0.1 * time), 4, time));
  const Result series = Detect(GridOf({frames}));
  EXPECT_THAT(series.clones, IsEmpty());
  EXPECT_THAT(ExcusesOf(series), ElementsAre("series"));
  EXPECT_FALSE(Detect(GridOf({{frames[0], frames[0], frames[0]}})).clones.empty());
  EXPECT_EQ(Detect(GridOf({{frames[0], frames[1], Cells(kGridPanel, 9)}})).clones.size(), 1U);
}

TEST(Intent, AnEnlargementIsASeriesOnlyAlongTheGrid) {
  const std::array specimens = {Photo({480, 360}, 1), Photo({480, 360}, 2)};
  const cv::Rect detail(90, 70, 300, 225);
  const Result along =
      Detect(GridOf({{specimens[0], specimens[0](detail)}, {specimens[1], specimens[1](detail)}}));
  EXPECT_THAT(along.clones, IsEmpty());
  EXPECT_THAT(ExcusesOf(along), ElementsAre("series"));
  EXPECT_EQ(
      Detect(GridOf({{specimens[0], specimens[1]}, {Photo(kGridPanel, 3), specimens[0](detail)}}))
          .clones.size(),
      1U);
}

TEST(Intent, AConnectingLineMakesAnInset) {
  cv::Mat1b image = Photo({480, 360}) / 2;
  const cv::Rect detail(50, 220, 80, 70);
  const cv::Rect inset(300, 20, 160, 140);
  cv::resize(image(detail).clone(), image(inset), inset.size(), 0, 0, cv::INTER_CUBIC);
  EXPECT_EQ(Detect(image).clones.size(), 1U);
  cv::line(image, detail.br(), {inset.x + 80, inset.br().y}, 255, 2);
  const Result connected = Detect(image);
  EXPECT_THAT(connected.clones, IsEmpty());
  EXPECT_THAT(ExcusesOf(connected), ElementsAre("inset"));
}

TEST(Headings, TheWordsThatDifferSayWhatSetsTwoPanelsApart) {
  const Grid grid({GridBox(0, 0), GridBox(0, 1), GridBox(1, 0), GridBox(1, 1)});
  const auto kind = [&](const std::string& left, const std::string& right, int other) {
    const std::vector<FigureWord> words = {{left, {110, 22, 50, 12}},
                                           {right, {280, 22, 50, 12}},
                                           {"Control", {10, 90, 44, 12}},
                                           {"LPS", {20, 220, 30, 12}}};
    return HeadingsOf(grid, 0, other, words).kind;
  };
  EXPECT_EQ(kind("GFP", "(Merge)", 1), Headings::Kind::kChannels);
  EXPECT_EQ(kind("100\u00d7", "400\u00d7", 1), Headings::Kind::kSeries);
  EXPECT_EQ(kind("24h", "48h", 1), Headings::Kind::kUnknown);
  EXPECT_EQ(kind("", " ", 1), Headings::Kind::kUnknown);
  EXPECT_EQ(kind("GFP", "Merge", 2), Headings::Kind::kGroups);
  EXPECT_EQ(kind("GFP", "Merge", 3), Headings::Kind::kGroups);
}

// The evidence that is left to a pair that had 2.
double EvidenceLeft(const cv::Mat& image, const cv::Rect& a, const Warp& map) {
  const DescribedPicture picture = Describe(MakeScene(image, {}, false));
  WeighedPair pair{
      {.a = RegionOf(a), .b = RegionOf(Transform(a, map)), .affine = TopRows(map), .evidence = 2},
      AlignedPair()};
  DiscountWhatIsNotData({picture, picture}, {&pair, 1});
  return pair.clone.evidence.value_or(0);
}

TEST(NotData, ABandOnItselfIsDiscountedAndTwoMirroredBandsAreNot) {
  cv::Mat1b blot(80, 300, 215);
  for (const int x : {60, 170, 230}) cv::ellipse(blot, {x, 40}, {24, 9}, 0, 0, 360, 40, cv::FILLED);
  EXPECT_LT(EvidenceLeft(blot, {32, 26, 28, 28}, Warp(-1, 0, 120, 0, 1, 0)), 1);
  EXPECT_EQ(EvidenceLeft(blot, {142, 26, 58, 28}, Warp(-1, 0, 400, 0, 1, 0)), 2);
}

TEST(NotData, ALabelInOneCornerIsDiscountedAndAPieceElsewhereIsNot) {
  cv::Mat3b page = GridOf({{Photo(kGridPanel, 1), Photo(kGridPanel, 2)}});
  const cv::Rect label(104, 96, 50, 18);
  for (const int column : {0, 1}) {
    cv::Mat3b box = page(label + GridBox(0, column).tl()) = cv::Vec3b();
    Stained(Photo({40, 14}, 7), cv::Scalar::all(1)).copyTo(box(cv::Rect(5, 2, 40, 14)));
  }
  const cv::Rect first = label + GridBox(0, 0).tl();
  const cv::Point step = GridBox(0, 1).tl() - GridBox(0, 0).tl();
  EXPECT_LT(EvidenceLeft(page, first, Shift(step)), 1);
  EXPECT_EQ(EvidenceLeft(page, first, Shift(step - cv::Point(60, 50))), 2);
}

TEST(NotData, WordsOnAPhotoAreDiscountedAndItsCellsAreNot) {
  cv::Mat3b page = GridOf({{Cells(kGridPanel, 1), Cells(kGridPanel, 2)}});
  const cv::Rect middle = cv::Rect(30, 40, 100, 30) + GridBox(0, 0).tl();
  const Warp across = Shift(GridBox(0, 1).tl() - GridBox(0, 0).tl() + cv::Point(10, 20));
  EXPECT_EQ(EvidenceLeft(page, middle, across), 2);
  cv::Mat3b box = page(middle) = cv::Vec3b::all(30);
  cv::putText(box, "CD34 AB", {4, 22}, cv::FONT_HERSHEY_SIMPLEX, 0.65, {0, 220, 0}, 1, cv::LINE_AA);
  EXPECT_LT(EvidenceLeft(page, middle, across), 1);
}

}  // namespace
}  // namespace copymove
