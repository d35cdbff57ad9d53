#include <opencv2/imgproc.hpp>

#include "detector/geometry/regions.h"
#include "detector/published/disc_kernels.h"
#include "detector/published/postprocessing.h"
#include "detector/settings.h"
#include "tests/support/plain_filters.h"
#include "tests/support/scenes.h"
#include "tests/support/simd.h"

namespace copymove {
namespace {

OffsetField RandomField(cv::Size size, int limit) {
  OffsetField field{cv::Mat1s(size), cv::Mat1s(size)};
  cv::RNG random(1);
  random.fill(field.dx, cv::RNG::UNIFORM, -limit, limit);
  random.fill(field.dy, cv::RNG::UNIFORM, -limit, limit);
  return field;
}

TEST(Published, StepOneIsTheMedianOverADisc) {
  const OffsetField field = RandomField({45, 37}, 30000);
  OnEveryTarget([&] {
    const OffsetField median = MedianFilter(field);
    for (int i = 0; i < 45 * 37; ++i) {
      const cv::Point at(i % 45, i / 45);
      ASSERT_EQ(median.dx(at), PlainMedian(field.dx, at));
      ASSERT_EQ(median.dy(at), PlainMedian(field.dy, at));
    }
  });
}

TEST(Published, FitErrorMatchesLeastSquares) {
  const cv::Mat1s plane = RandomField({120, 13}, 4).dx + 20000;
  const cv::Mat1f values = plane;
  OnEveryTarget([&] {
    std::vector<float> errors(70 + kRowOverrun, 1);
    AddFitErrorRow(&values(6, 6), 120, 70, errors.data());
    for (int x = 0; x < 70; ++x) ASSERT_NEAR(errors[x], 1 + PlainFitError(plane, {x + 6, 6}), 0.05);
  });
}

TEST(Published, StepTwoKeepsAnErrorUpTo300) {
  OffsetField field = RandomField({60, 40}, 2);
  for (int x = 0; x < 60; ++x) field.dx.col(x) += 100 + 2 * x;
  const cv::Mat1b kept = CoherentBlocks(field, 0);
  for (int i = 0; i < 60 * 40; ++i) {
    const cv::Point at(i % 60, i / 60);
    ASSERT_EQ(kept(at) == 255, PlainFitError(field.dx, at) + PlainFitError(field.dy, at) <= 300);
  }
  EXPECT_GT(cv::countNonZero(kept), 200);
  EXPECT_LT(cv::countNonZero(kept), 2200);
}

TEST(Published, StepTwoPassesOverNoBlockThatFits) {
  cv::RNG random(3);
  OffsetField field{cv::Mat1s(60, 150, 100), cv::Mat1s(60, 150, 100)};
  // Whole runs are passed over in the noise, and a lone stray bends a line with the least error.
  random.fill(field.dy.colRange(0, 50), cv::RNG::UNIFORM, -300, 300);
  for (int i = 0; i < 30; ++i)
    field.dx(random.uniform(0, 60), random.uniform(50, 150)) += random.uniform(10, 25);
  const cv::Mat1b kept = CoherentBlocks(field, 0);
  for (int i = 0; i < 60 * 150; ++i) {
    const cv::Point at(i % 150, i / 150);
    ASSERT_EQ(kept(at) == 255, PlainFitError(field.dx, at) + PlainFitError(field.dy, at) <= 300);
  }
  EXPECT_GT(cv::countNonZero(kept), 2000);
}

TEST(Published, StepThreeKeepsOffsetsOfFiftyPixels) {
  const auto kept = [](std::int16_t dx) {
    return cv::countNonZero(CoherentBlocks({cv::Mat1s(20, 20, dx), cv::Mat1s(20, 20, 40)}, 50));
  };
  EXPECT_EQ(kept(30), 400);
  EXPECT_EQ(kept(29), 0);
  EXPECT_EQ(kept(patchmatch::kNoMatch), 0);
}

// One square of blocks has an offset, and its match has none back.
Findings FromSquare(int side) {
  OffsetField field = RandomField({285, 185}, 3000);
  field.dx += 5000;
  field.dy += 5000;
  field.dx(cv::Rect(30, 30, side, side)) = 150;
  field.dy(cv::Rect(30, 30, side, side)) = 60;
  return PublishedPostprocessing(field, {Photo({300, 200})},
                                 ResolveSettings({.preset = Preset::kPaper}, {300, 200}));
}

TEST(Published, StepFourDropsRegionsUnder1200Pixels) {
  EXPECT_EQ(cv::countNonZero(FromSquare(44).mask), 0);
  EXPECT_EQ(FromSquare(50).copies.size(), 1U);
}

TEST(Published, StepsFiveAndSixMarkTheMatchAndDilateByTen) {
  const Findings findings = FromSquare(60);
  const std::vector<Region> regions = ConnectedRegions(findings.mask, 0);
  ASSERT_EQ(regions.size(), 2U);
  EXPECT_EQ(regions[1].box, regions[0].box + cv::Point(150, 60));
  // The square's centres, less the fit's radius, plus ten. The median may add one.
  const cv::Rect expected = Inflate({38, 38, 60, 60}, 10 - 6);
  EXPECT_EQ(regions[0].box & expected, expected);
  EXPECT_EQ(regions[0].box & Inflate(expected, 1), regions[0].box);
  EXPECT_LT(Disagreement(findings.copies.at(0).affine, Shift({150, 60}), expected), 1e-6);
}

}  // namespace
}  // namespace copymove
