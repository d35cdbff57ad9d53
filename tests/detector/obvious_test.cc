// Blatant copies: large, abutting, mirrored, inverted, tiny and many.
#include <gtest/gtest.h>

#include <opencv2/imgproc.hpp>

#include "detector/geometry/warp.h"
#include "tests/support/scenes.h"

namespace copymove {
namespace {

double Strongest(const Result& result) {
  return result.clones.empty() ? 0 : result.clones[0].evidence.value_or(0);
}

TEST(Obvious, AHalfThatMirrorsTheOtherIsOnePair) {
  const cv::Mat1b image = Photo(kSize);
  cv::flip(image.colRange(0, 192), image.colRange(192, 384), 1);
  for (const cv::Mat1b& shown : {image, AfterJpeg(image, 80)}) {
    const Result result = Detect(shown);
    ASSERT_EQ(result.clones.size(), 1U);
    EXPECT_GT(Strongest(result), 2.5);
    EXPECT_GT(cv::mean(result.mask)[0], 245);
    EXPECT_NEAR(result.clones[0].a.box.width, 192, 4);
  }
}

TEST(Obvious, AStripThatIsTiledIsMarkedWhole) {
  const cv::Mat1b image = Photo(kSize);
  for (const int x : {100, 200}) image.colRange(0, 100).copyTo(image.colRange(x, x + 100));
  const cv::Mat mask = Detect(AfterJpeg(image, 85)).mask;
  EXPECT_GT(cv::mean(mask.colRange(0, 300))[0], 245);
  EXPECT_EQ(cv::countNonZero(mask.colRange(310, 384)), 0);
}

TEST(Obvious, AGroundThatIsTiledFromOnePatchIsMarked) {
  const cv::Mat1b image = Photo(kSize);
  const cv::Rect ground(0, 168, 371, 120);
  cv::repeat(image(cv::Rect(ground.tl(), cv::Size(53, 40))).clone(), 3, 7, image(ground));
  const cv::Mat mask = Detect(AfterJpeg(WithNoise(image, 2), 80)).mask;
  EXPECT_GT(cv::mean(mask(ground))[0], 230);
  EXPECT_EQ(cv::countNonZero(mask.rowRange(0, 155)), 0);
}

TEST(Obvious, TheBurntOutFaceOfACopiedSignIsMarkedToo) {
  const cv::Mat1b image = Photo(kSize);
  const cv::Rect piece(40, 40, 100, 90);
  const cv::Rect face(40, 40, 100, 40);
  image(face) = 255;
  image(cv::Rect(70, 60, 40, 20)) = 0.5 * Photo({40, 20}, 3);
  image(piece).copyTo(image(piece + cv::Point(190, 120)));
  const cv::Mat mask = Detect(image).mask;
  EXPECT_GT(cv::mean(mask(face))[0], 250);
  EXPECT_LT(cv::countNonZero(mask), 2.2 * piece.area());
}

TEST(Obvious, ALargerOrCleanerCopyNeverScoresClearlyLess) {
  // In units of evidence.
  constexpr double kClearly = 0.75;
  for (const int seed : {1, 2}) {
    const auto evidence = [&](cv::Size piece, double noise) {
      const cv::Mat1b image = Photo(kSize, seed);
      const cv::Mat1b copy = image(cv::Rect({}, piece));
      (noise > 0 ? WithNoise(copy, noise) : copy)
          .copyTo(image(cv::Rect(cv::Point(kSize - piece), piece)));
      return Strongest(Detect(AfterJpeg(image, 90)));
    };
    double best = 0;
    for (const cv::Size piece : {cv::Size(22, 22), {37, 37}, {61, 61}, {115, 115}, {189, 285}}) {
      const double now = evidence(piece, 0);
      EXPECT_GT(now, best - kClearly) << piece;
      best = std::max(best, now);
    }
    EXPECT_GT(best, 2.5) << "a large copy is strong evidence";
    best = 0;
    for (const double noise : {12, 6, 2, 0}) {
      const double now = evidence({61, 61}, noise);
      EXPECT_GT(now, best - kClearly) << noise;
      best = std::max(best, now);
    }
  }
}

TEST(Obvious, ANegativeIsFoundWithinAnImageAndBetweenTwo) {
  const Forgery forgery = Forgery(Photo(kSize)).Add({.radius = 60, .gain = -1, .bias = 255});
  const Result result = Detect(forgery.image);
  ASSERT_EQ(result.clones.size(), 1U);
  EXPECT_TRUE(result.clones[0].inverted);
  EXPECT_GT(result.clones[0].similarity, 0.8);
  const Matches matches = Match(Photo(kSize), 255 - Photo(kSize)(cv::Rect(40, 30, 250, 200)));
  ASSERT_EQ(matches.clones.size(), 1U);
  EXPECT_TRUE(matches.clones[0].inverted);
}

TEST(Obvious, ACopyAtASeventhOfTheSizeMatches) {
  cv::Mat1b large;
  cv::resize(Photo({168, 126}), large, {}, 7, 7, cv::INTER_CUBIC);
  const Matches matches = Match(WithNoise(large, 2), Photo({168, 126}));
  ASSERT_EQ(matches.clones.size(), 1U);
  EXPECT_NEAR(matches.clones[0].scale, 1 / 7.0, 0.005);
}

TEST(Obvious, TwoCopiesOfAForgedPhotoAreNotTurnedByItsClone) {
  const cv::Mat1b image = Forgery(Photo(kSize)).Add({.radius = 60, .degrees = 40}).image;
  const Matches matches = Match(image, AfterJpeg(image, 75));
  ASSERT_EQ(matches.clones.size(), 1U);
  EXPECT_NEAR(matches.clones[0].rotation_degrees, 0, 0.2);
  EXPECT_GT(matches.clones[0].similarity, 0.95);
}

TEST(Obvious, EveryTurnedPasteOfOnePieceIsMarked) {
  Forgery forgery(Photo({480, 360}));
  for (int i = 1; i < 12; ++i)
    forgery.Add({.from = {60, 60},
                 .to = {60 + 120 * (i % 4), 60 + 120 * (i / 4)},
                 .radius = 28,
                 .degrees = 31.0 * i,
                 .scale = 0.85 + 0.03 * i});
  EXPECT_GT(forgery.FMeasure(Detect(AfterJpeg(forgery.image, 80)).mask), 0.9);
}

}  // namespace
}  // namespace copymove
