// What the standard and thorough presets call a copy, a look-alike or nothing.
#include <gtest/gtest.h>

#include <opencv2/imgproc.hpp>

#include "detector/geometry/warp.h"
#include "detector/image/compression.h"
#include "tests/support/scenes.h"

namespace copymove {
namespace {

struct Case {
  const char* name;
  Paste paste;
  int jpeg_quality = 0;
  Preset preset = Preset::kStandard;
};

void PrintTo(const Case& test, std::ostream* out) { *out << test.name; }

class Copy : public testing::TestWithParam<Case> {};

TEST_P(Copy, IsOneCloneWithATightOutlineAndTheRightMap) {
  const auto& [name, paste, quality, preset] = GetParam();
  const Forgery forgery = Forgery(Photo(kSize)).Add(paste);
  const Result result =
      Detect(quality > 0 ? AfterJpeg(forgery.image, quality) : forgery.image, {.preset = preset});
  ASSERT_EQ(result.clones.size(), 1U);
  const Clone& clone = result.clones[0];
  EXPECT_GT(forgery.FMeasure(result.mask), 0.92);
  EXPECT_LT(Disagreement(clone.affine, paste.Map(), clone.a.box), 1);
  EXPECT_NEAR(clone.rotation_degrees, paste.degrees, 0.5);
  EXPECT_NEAR(clone.scale, paste.scale, 0.01);
  EXPECT_EQ(clone.mirrored, paste.mirrored);
  EXPECT_GT(clone.similarity, 0.85);
}

INSTANTIATE_TEST_SUITE_P(
    Copies, Copy,
    testing::Values(Case{"Moved", {}}, Case{"Turned", {.degrees = 45}},
                    Case{"TurnedFar", {.degrees = -135}},
                    Case{"Mirrored", {.degrees = 20, .mirrored = true}},
                    Case{"Enlarged", {.scale = 1.2}}, Case{"Shrunk", {.scale = 0.85}},
                    Case{"Small", {.radius = 18}}, Case{"Noised", {.noise = 5}},
                    Case{"Compressed", {}, 70}, Case{"CompressedOnItsGrid", {.to = {282, 180}}, 70},
                    Case{"TurnedAndCompressed", {.degrees = 20, .scale = 1.1}, 80},
                    Case{"Halved", {.radius = 60, .scale = 0.5}},
                    Case{"Doubled", {.radius = 35, .scale = 2}},
                    Case{"Retoned", {.gain = 0.7, .bias = 70}},
                    Case{"Tiny", {.radius = 10}, 0, Preset::kThorough}),
    [](const auto& test) { return test.param.name; });

TEST(Copies, FivePastesAreOneGroupWithEveryPasteMarked) {
  Forgery forgery(Photo(kSize));
  for (const cv::Point to : {cv::Point(170, 50), {301, 63}, {55, 211}, {190, 177}, {320, 230}}) {
    forgery.Add({.from = {60, 70}, .to = to, .radius = 30});
  }
  const Result result = Detect(forgery.image);
  ASSERT_EQ(result.clones.size(), 5U);
  EXPECT_EQ(result.clones.back().group, 1);
  EXPECT_GT(forgery.FMeasure(result.mask), 0.97);
}

TEST(Copies, SmallPastesOfOnePieceAreFoundInALargeImage) {
  Forgery forgery(Photo({2400, 1700}));
  for (int i = 0; i < 5; ++i)
    forgery.Add({.from = {100, 100}, .to = {401 + 333 * i, 300 + 257 * i + i / 2}, .radius = 26});
  EXPECT_GT(forgery.FMeasure(Detect(forgery.image).mask), 0.97);
}

TEST(Copies, GrowsACopyLargerThanOneSeedReaches) {
  Forgery forgery(Photo({2000, 420}));
  forgery.image(cv::Rect(10, 10, 1900, 180)).copyTo(forgery.image(cv::Rect(61, 223, 1900, 180)));
  const Result result = Detect(forgery.image);
  ASSERT_EQ(result.clones.size(), 1U);
  EXPECT_NEAR(result.clones[0].a.area, 1900 * 180, 3000);
}

cv::Mat1f Ramp() {
  cv::Mat1f ramp(kSize);
  ramp.forEach([](float& value, const int* at) {
    value = 90 + 0.1F * static_cast<float>(at[0] + at[1] / 4.0);
  });
  return ramp;
}

TEST(Copies, KeepsAFlatCopyWhoseNoiseMatches) {
  const Forgery sky = Forgery(WithNoise(Ramp(), 1)).Add({});
  EXPECT_GT(sky.FMeasure(Detect(sky.image).mask), 0.95);
}

TEST(Copies, FindsACompressedCopyOfSmoothShapes) {
  cv::Mat1f blur;
  cv::GaussianBlur(cv::Mat1f(Photo({600, 450})), blur, {}, 6);
  const Forgery forgery =
      Forgery(WithNoise(blur, 1.5)).Add({.from = {120, 130}, .to = {431, 293}, .radius = 70});
  EXPECT_GT(forgery.FMeasure(Detect(AfterJpeg(forgery.image, 60)).mask), 0.85);
}

TEST(Copies, FlatJpegBlocksDoNotCrowdOutACopy) {
  cv::Mat1b photo = Photo({900, 600});
  cv::Mat1f sky;
  cv::GaussianBlur(cv::Mat1f(Photo({900, 400}, 2)), sky, {}, 50);
  WithNoise(sky, 1).copyTo(photo.rowRange(0, 400));
  const Forgery forgery = Forgery(photo).Add({.from = {120, 500}, .to = {603, 487}, .radius = 22});
  EXPECT_GT(forgery.FMeasure(Detect(AfterJpeg(forgery.image, 50)).mask), 0.85);
}

TEST(Copies, FindsAHealedCopyByItsGrain) {
  // Shading and its slope are those of the place that was covered, so only the noise was moved.
  cv::Mat1f shading;
  cv::GaussianBlur(cv::Mat1f(Photo({800, 600})), shading, {}, 9);
  Forgery healed = Forgery(WithNoise(cv::Mat1b(shading.size(), 128), 1.5))
                       .Add({.from = {150, 160}, .to = {571, 403}, .radius = 60});
  cv::Mat1f(cv::Mat1f(healed.image) + shading - 128).convertTo(healed.image, CV_8U);
  EXPECT_GT(healed.FMeasure(Detect(healed.image).mask), 0.85);
}

void ExpectNoClone(const cv::Mat& image) {
  for (const Preset preset : {Preset::kStandard, Preset::kThorough}) {
    const Result result = Detect(image, {.preset = preset});
    EXPECT_EQ(result.clones.size(), 0U);
    EXPECT_EQ(cv::countNonZero(result.mask), 0);
  }
}

TEST(Copies, RejectsEdgesGradientsAndClippedAreas) {
  cv::Mat1f stripes = Ramp();
  for (int i = 0; i < 5; ++i)
    cv::line(stripes, {0, 20 + i * i * 12}, {383, 70 + i * i * 12}, 40 * i, 3 + 2 * i, cv::LINE_AA);
  cv::Mat1b clipped = Photo(kSize);
  clipped.rowRange(0, 150) = 255;
  for (const cv::Mat1b& image :
       {WithNoise(stripes, 2), AfterJpeg(WithNoise(stripes, 2), 75), clipped, WithNoise(Ramp(), 0),
        AfterJpeg(WithNoise(Ramp(), 1), 50)}) {
    ExpectNoClone(image);
  }
}

TEST(Copies, EqualWindowsWithIndependentNoiseAreNotClones) {
  cv::Mat1f window(90, 75, 160);
  window(cv::Rect(8, 10, 58, 70)) = 50;
  for (int pane = 0; pane < 4; ++pane)
    window(cv::Rect(12 + pane % 2 * 27, 14 + pane / 2 * 33, 23, 29)) =
        static_cast<float>(220 - 25 * pane);
  cv::Mat1f wall = cv::repeat(window, 3, 5);
  cv::GaussianBlur(wall, wall, {}, 0.8);
  ExpectNoClone(WithNoise(wall, 2));
  ExpectNoClone(AfterJpeg(WithNoise(wall, 3), 90));
}

// As on its way through a web site or two.
double AfterARoute(Forgery forgery) {
  cv::Mat1b image = AfterJpeg(forgery.image, 85);
  for (cv::Mat1b* plane : {&image, &forgery.truth})
    cv::resize(*plane, *plane, {}, 0.73, 0.73, cv::INTER_AREA);
  forgery.truth = forgery.truth > 127;
  return forgery.FMeasure(Detect(AfterJpeg(image, 75)).mask);
}

TEST(Copies, AreFoundAfterResizingAndCompressingAgain) {
  for (const Paste& paste :
       {Paste{}, {.degrees = 30, .mirrored = true}, {.scale = 1.5}, {.gain = 0.8, .bias = 45}}) {
    EXPECT_GT(AfterARoute(Forgery(Photo(kSize)).Add(paste)), 0.85)
        << paste.degrees << " " << paste.scale << " " << paste.gain;
  }
  EXPECT_EQ(AfterARoute(Forgery(Photo(kSize)).Add({.radius = 1})), 0);
}

TEST(Copies, AreFoundWhenHalfTransparentHealedOrWarped) {
  const cv::Mat1b photo = Photo(kSize);
  Forgery faint = Forgery(photo).Add({});
  cv::addWeighted(faint.image, 0.75, photo, 0.25, 0, faint.image);
  EXPECT_GT(AfterARoute(faint), 0.8);

  // A healing brush keeps the shading of the place that it covers.
  Forgery healed = Forgery(photo).Add({});
  cv::Mat1f shading;
  cv::GaussianBlur(cv::Mat1f(photo) - cv::Mat1f(healed.image), shading, {}, 10);
  cv::add(healed.image, shading, healed.image, cv::noArray(), CV_8U);
  EXPECT_GT(AfterARoute(healed), 0.8);

  Forgery warped = Forgery(photo).Add({});
  const cv::Matx33d bend = cv::Matx33d(1, 0, 281, 0, 1, 183, 0, 0, 1) *
                           cv::Matx33d(1, 0.04, 0, 0, 1, 0, 1e-3, 5e-4, 1) *
                           cv::Matx33d(1, 0, -90, 0, 1, -100, 0, 0, 1);
  cv::Mat1b moved;
  cv::warpPerspective(photo, moved, bend, kSize, cv::INTER_CUBIC);
  moved.copyTo(warped.image, warped.image != photo);
  EXPECT_GT(AfterARoute(warped), 0.8);
}

TEST(Copies, WarnsWhenRepeatsAreTooManyToList) {
  Forgery forgery(Photo({1400, 1000}));
  cv::RNG random(1);
  const cv::Mat1b stamp = Photo({30, 30}, 7);
  for (int i = 0; i < 400; ++i) {
    stamp.copyTo(forgery.image(cv::Rect(i % 25 * 55 + random.uniform(0, 20),
                                        i / 25 * 60 + random.uniform(0, 20), 30, 30)));
  }
  const Result result = Detect(forgery.image);
  EXPECT_GT(result.clones.size(), 20U);
  ASSERT_EQ(result.warnings.size(), 1U);
  EXPECT_NE(result.warnings[0].find("too many"), std::string::npos);
}

TEST(Compression, IsReadFromThePixelsEvenAfterCropping) {
  EXPECT_FALSE(EstimateCompression(Photo(kSize)));
  const cv::Mat1f cropped = AfterJpeg(Photo(kSize), 50)(cv::Rect(3, 6, 370, 275));
  const Compression found = EstimateCompression(cropped).value();
  EXPECT_EQ(found.grid, cv::Point(5, 2));
  // Quality 50 is the standard's table itself.
  EXPECT_EQ(found.steps(0, 1), 11);
  EXPECT_EQ(found.steps(2, 2), 16);
}

}  // namespace
}  // namespace copymove
