// Alignment and growth, apart from any search or verdict.
#include <gtest/gtest.h>

#include <opencv2/imgproc.hpp>

#include "detector/geometry/regions.h"
#include "detector/layout/layout.h"
#include "detector/search/consensus.h"
#include "tests/support/grown.h"
#include "tests/support/simd.h"

namespace copymove {
namespace {

TEST(Alignment, RecoversAnAffineOrProjectiveWarpUpToAGain) {
  const cv::Mat1f source = Photo({160, 160});
  const cv::Rect box(50, 50, 60, 60);
  cv::Mat1b mask = cv::Mat1b::zeros(source.size());
  mask(box) = 255;
  for (const double bend : {0.0, 4e-4}) {
    const Warp truth = Shift({83.3, 77.6}) *
                       cv::Matx33d(1.02, -0.2, 0, 0.19, 0.97, 0, bend, -bend, 1) *
                       Shift({-80, -80});
    cv::Mat1f target;
    cv::warpPerspective(0.5 * source, target, truth, source.size(), cv::INTER_CUBIC);
    const Warp start = Shift({0.9, -0.7}) * Tangent(truth, {80, 80});
    OnEveryTarget([&] {
      const Alignment found = Align(Texture(source), Texture(target), SamplePoints(mask, 999),
                                    start, 12, bend == 0 ? Freedom::kAffine : Freedom::kProjective);
      EXPECT_LT(Disagreement(found.warp, truth, box), 0.15);
      EXPECT_GT(found.correlation, 0.98);
    });
  }
}

TEST(Alignment, UnrelatedTextureDoesNotFit) {
  const cv::Mat1b all(90, 90, 255);
  const Alignment found = Align(Texture(Photo(all.size(), 1)), Texture(Photo(all.size(), 2)),
                                SamplePoints(all, 999), Warp(), 12);
  EXPECT_GT(found.residual, 2);
}

Seed SmallSeed(cv::Point2d at, cv::Point2d move) {
  Seed seed{{}, Shift(move), 20};
  for (unsigned i = 0; i < 50; ++i) seed.points.push_back(cv::Point2f(at) + 20 * EvenPoint(i));
  return seed;
}

TEST(Consensus, JoinsSeedsThatFollowOneMapEitherWay) {
  const cv::Point2d move(200, 90);
  const std::array seeds = {
      SmallSeed({50, 50}, move), SmallSeed({90, 55}, move + cv::Point2d(1, 0)),
      SmallSeed(cv::Point2d(60, 95) + move, -move), SmallSeed({70, 70}, {150, 20})};
  const std::vector<Seed> joined = JoinSeeds(seeds, true);
  ASSERT_EQ(joined.size(), 1U);
  EXPECT_NEAR(joined[0].side, 20 * std::sqrt(3), 0.01);
  EXPECT_LT(Disagreement(joined[0].map, Shift(move), cv::Rect(50, 50, 60, 65)), 1.5);
  // Between two scenes the third runs the wrong way, and two are no crowd.
  EXPECT_TRUE(JoinSeeds(seeds, false).empty());
}

TEST(Growth, ReachesTheOutlineFromOneSeed) {
  for (const Paste& paste :
       {Paste{}, {.degrees = 30, .scale = 1.3}, {.gain = 0.6, .bias = 30, .noise = 3}}) {
    const Forgery forgery = Forgery(Photo(kSize)).Add(paste);
    const Scene scene = MakeScene(AfterJpeg(forgery.image, 80), {}, false);
    const AlignedPair pair = GrownPaste(paste, scene, scene);
    EXPECT_GT(forgery.FMeasure(MaskIn(pair.a, {{}, kSize}) | MaskIn(pair.b, {{}, kSize})), 0.93);
    EXPECT_LT(Disagreement(pair.link.warp, paste.Map(), pair.a.box), 0.5);
  }
}

TEST(Growth, KeepsAnExactCopyApartFromTheLookAlikeRoundIt) {
  // Two shots of one thing side by side, and a part of the first pasted on the second.
  const cv::Mat1b thing = Photo({190, 200});
  cv::Mat1b both;
  cv::hconcat(WithNoise(thing, 1.5, 3), WithNoise(thing, 1.5, 4), both);
  const Paste paste{.from = {90, 100}, .to = {280, 100}, .radius = 30};
  const Scene scene = MakeScene(Forgery(both).Add(paste).image, {}, false);
  // The seed lies on the outline, so its core is of both kinds.
  const AlignedPair pair = GrownPaste({.from = {118, 100}, .to = {308, 100}}, scene, scene);
  EXPECT_NEAR(pair.a.area, CV_PI * 30 * 30, 400);
}

TEST(Growth, AnExactCopyDoesNotLeakBetweenSpotsOnFlatGround) {
  cv::Mat1b field(kSize, 20);
  cv::RNG random(1);
  for (int spot = 0; spot < 600; ++spot) {
    const cv::Point at(random.uniform(0, kSize.width), random.uniform(0, kSize.height));
    cv::circle(field, at, 1, random.uniform(60, 200), cv::FILLED);
  }
  const Paste paste{.from = {90, 140}, .to = {280, 140}};
  Photo(kSize)(cv::Rect(55, 105, 70, 70)).copyTo(field(cv::Rect(55, 105, 70, 70)));
  Scene scene = MakeScene(Forgery(field).Add(paste).image, {}, false);
  // Spots as crisp as these would be set aside as drawn.
  for (Layer& layer : scene.layers) layer.kinds = kPicture;
  EXPECT_NEAR(GrownPaste(paste, scene, scene).a.area, CV_PI * 45 * 45, 1000);
}

TEST(Growth, CrossesFromOneSceneToAnother) {
  const Paste paste{.degrees = 70};
  cv::Mat1b other = Photo(kSize, 2);
  const cv::Mat1b pasted = Forgery(Photo(kSize)).Add(paste).image;
  pasted.copyTo(other, pasted != Photo(kSize));
  const Scene first = MakeScene(Photo(kSize), {}, false);
  const Scene second = MakeScene(other, {}, false);
  EXPECT_NEAR(GrownPaste(paste, first, second).a.area, CV_PI * 45 * 45, 600);
}

}  // namespace
}  // namespace copymove
