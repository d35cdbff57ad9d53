// Two panels that show one specimen.
#include <gmock/gmock.h>

#include <opencv2/imgproc.hpp>

#include "tests/support/figures.h"
#include "tests/support/scenes.h"
#include "tests/support/simd.h"

namespace copymove {
namespace {

const cv::Size kSpecimen(480, 360);

// With the two on a diagonal, where nothing excuses them.
Result DetectAcrossGrid(const cv::Mat& one, const cv::Mat& other, cv::Size panel = kGridPanel) {
  return Detect(GridOf({{one, Photo(panel, 21)}, {Photo(panel, 22), other}}, panel));
}

cv::Mat1b ExposedAgain(const cv::Mat1b& view) {
  cv::Mat1f values;
  cv::GaussianBlur(cv::Mat1f(view), values, {}, 1);
  for (int x = 0; x < values.cols; ++x) values.col(x) *= 0.7 + 0.4 * x / values.cols;
  return WithNoise(values, 3, 77);
}

TEST(Fields, ASecondExposureIsTheSameFieldAndACopyTheSamePixels) {
  const cv::Mat1b specimen = Photo(kSpecimen);
  const cv::Mat1b first = specimen(cv::Rect({}, kGridPanel));
  const cv::Mat1b moved = specimen(cv::Rect({60, 30}, kGridPanel));
  const Result again = DetectAcrossGrid(first, ExposedAgain(moved));
  const Result copied = DetectAcrossGrid(first, moved);
  ASSERT_EQ(again.clones.size(), 1U);
  ASSERT_EQ(copied.clones.size(), 1U);
  EXPECT_THAT(again.clones[0].reasons[0], testing::HasSubstr("the same field"));
  EXPECT_THAT(copied.clones[0].reasons[0], testing::HasSubstr("the same pixels"));
  EXPECT_GT(copied.clones[0].evidence, again.clones[0].evidence);
  EXPECT_NEAR(again.clones[0].a.area, 100 * 90, 900);
}

TEST(Fields, EvidenceGrowsWithTheOverlapFromATenth) {
  const cv::Mat1b specimen = Photo(kSpecimen);
  double before = 0;
  for (const cv::Point shift : {cv::Point(110, 82), cv::Point(70, 50), cv::Point(30, 30)}) {
    const Result result =
        DetectAcrossGrid(specimen(cv::Rect({}, kGridPanel)), specimen(cv::Rect(shift, kGridPanel)));
    ASSERT_EQ(result.clones.size(), 1U) << shift;
    EXPECT_GT(result.clones[0].evidence,
              std::exchange(before, result.clones[0].evidence.value_or(0)));
  }
}

TEST(Fields, OneIsFoundMagnifiedMirroredAndStretchedThreefold) {
  const cv::Mat1b specimen = Cells(kSpecimen, 1);
  cv::Mat1b mirrored;
  cv::flip(specimen(cv::Rect(100, 80, 200, 150)), mirrored, 1);
  const Result magnified = DetectAcrossGrid(specimen, mirrored);
  ASSERT_EQ(magnified.clones.size(), 1U);
  EXPECT_TRUE(magnified.clones[0].mirrored);
  EXPECT_NEAR(magnified.clones[0].scale, 2.4, 0.05);
  const Result stretched = DetectAcrossGrid(specimen, specimen.colRange(100, 260));
  ASSERT_EQ(stretched.clones.size(), 1U);
  EXPECT_NEAR(stretched.clones[0].scale_x / stretched.clones[0].scale_y, 3, 0.1);
}

TEST(Fields, PanelsOfFortyPixelsAreCompared) {
  const cv::Size small(52, 40);
  const cv::Mat1b specimen = Photo({130, 100});
  const Result result = DetectAcrossGrid(specimen(cv::Rect(0, 0, 104, 80)),
                                         specimen(cv::Rect(12, 8, 104, 80)), small);
  EXPECT_EQ(result.clones.size(), 1U);
}

TEST(Fields, APictureUnderRowsOfWordsMatchesItsSourceWhole) {
  const auto watermarked = [](const cv::Mat1b& photo) {
    cv::Mat1b words = photo.clone();
    for (int y = 25; y < words.rows; y += 45)
      cv::putText(words, "SAMPLE stock photo SAMPLE stock", {-y % 60, y}, cv::FONT_HERSHEY_DUPLEX,
                  1.1, 255, 3, cv::LINE_AA);
    return AfterJpeg(0.6 * words + 0.4 * photo, 85);
  };
  const cv::Mat1b photo = Photo(kSpecimen);
  const Matches matches = Match(photo, watermarked(photo));
  ASSERT_EQ(matches.clones.size(), 1U);
  EXPECT_GT(matches.clones[0].a.area, 0.95 * kSpecimen.area());
  EXPECT_THAT(matches.clones[0].reasons, testing::Contains(testing::HasSubstr("watermark")));
  EXPECT_TRUE(Match(Photo(kSpecimen, 5), watermarked(photo)).clones.empty());
}

TEST(Fields, MarksNeitherHideASpecimenNorMakeOne) {
  const auto marked = [](const cv::Mat1b& view, int arrow) {
    cv::Mat3b panel = Stained(view, {0.5, 0, 0});
    cv::putText(panel, "DAPI 24 h", {6, 18}, cv::FONT_HERSHEY_DUPLEX, 0.5, cv::Scalar::all(255), 1,
                cv::LINE_AA);
    panel(cv::Rect(100, 108, 50, 4)) = cv::Vec3b::all(255);
    cv::arrowedLine(panel, {arrow, 40}, {arrow + 25, 65}, {0, 255, 255}, 2, cv::LINE_AA, 0, 0.3);
    return panel;
  };
  const cv::Mat1b specimen = Cells(kSpecimen, 2);
  const cv::Mat3b first = marked(specimen(cv::Rect({}, kGridPanel)), 70);
  OnEveryTarget([&] {
    EXPECT_EQ(
        DetectAcrossGrid(first, marked(ExposedAgain(specimen(cv::Rect({40, 20}, kGridPanel))), 60))
            .clones.size(),
        1U);
    EXPECT_THAT(DetectAcrossGrid(first, marked(Cells(kGridPanel, 3), 70)).clones,
                testing::IsEmpty());
  });
}

TEST(Fields, TwoLatticesOfOnePitchAreNotOneSpecimen) {
  const auto lattice = [](std::uint64_t seed) {
    cv::Mat1f values(kGridPanel);
    for (int i = 0; i < kGridPanel.area(); ++i) {
      const cv::Point at(i % values.cols, i / values.cols);
      values(at) = static_cast<float>(35 * std::sin(0.8 * at.x) * std::sin(0.7 * at.y));
    }
    return WithNoise(values + 0.5 * cv::Mat1f(Photo(kGridPanel, seed)) + 60, 3, seed);
  };
  EXPECT_THAT(DetectAcrossGrid(lattice(1), lattice(2)).clones, testing::IsEmpty());
}

TEST(Fields, TwoFilesThatShowOneSpecimenMatch) {
  const cv::Mat1b specimen = Cells(kSpecimen, 4);
  const Matches matches = Match(specimen(cv::Rect(0, 0, 320, 240)),
                                ExposedAgain(specimen(cv::Rect(120, 90, 320, 240))));
  ASSERT_EQ(matches.clones.size(), 1U);
  EXPECT_NEAR(matches.clones[0].affine(0, 2), -120, 1);
}

}  // namespace
}  // namespace copymove
