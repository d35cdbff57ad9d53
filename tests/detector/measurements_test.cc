// What is measured of a pair, and how it is weighed.
#include <gmock/gmock.h>

#include <opencv2/imgproc.hpp>

#include "detector/fit/stored_pairs.h"
#include "detector/geometry/regions.h"
#include "detector/layout/layout.h"
#include "detector/settings.h"
#include "detector/verdict/reasons.h"
#include "tests/support/grown.h"

namespace copymove {
namespace {

Measurements Measured(const Paste& paste, int quality = 0) {
  const cv::Mat1b image = Forgery(Photo({384, 288})).Add(paste).image;
  const Scene scene = MakeScene(quality > 0 ? AfterJpeg(image, quality) : image, {}, false);
  return Measure(GrownPaste(paste, scene, scene));
}

TEST(Measurements, FollowWhatWasDoneToTheCopy) {
  const Measurements exact = Measured({});
  EXPECT_GT(exact["fine.equal_share"], 0.95);
  EXPECT_NEAR(std::exp(exact["extent.area"]), CV_PI * 45 * 45, 300);
  EXPECT_LT(exact["outline.correlation"], 0.3);
  EXPECT_EQ(exact["compression.step"], 0);
  EXPECT_GT(Measured({}, 60)["compression.step"], 0);
  EXPECT_NEAR(std::exp(Measured({.bias = 20})["tone.offset"]), 20, 1);
  // Noise wears the finest detail first.
  const Measurements noisy = Measured({.noise = 6});
  EXPECT_GT(noisy["fine.mismatch"], noisy["detail.mismatch"]);
  EXPECT_GT(noisy["detail.mismatch"], noisy["shape.mismatch"]);
  EXPECT_TRUE(std::ranges::equal(exact.entries(), noisy.entries(), {}, &Measurements::Entry::name,
                                 &Measurements::Entry::name));
}

TEST(Measurements, TellSharedGrainFromSharedShapesAndPaintFromAPhoto) {
  const Paste paste;
  cv::Mat1b design;
  cv::medianBlur(Photo(kSize), design, 7);
  const auto measured = [&](const cv::Mat1b& image) {
    const Scene scene =
        MakeScene(image, {}, false, {.panels = {{{{{}, kSize}, PanelKind::kPhoto}}}});
    const Region side = RegionOf(cv::Rect(paste.from - cv::Point(30, 30), cv::Size(60, 60)));
    const Warp map = paste.Map();
    return Measure(AlignedPair{{&scene, &scene, map}, side, Transform(side, map, kSize)});
  };
  const Measurements copy =
      measured(WithNoise(Forgery(WithNoise(design, 3)).Add(paste).image, 1, 5));
  const Measurements prints = measured(WithNoise(Forgery(design).Add(paste).image, 3));
  for (const char* name : {"fine.specks_information", "detail.off_lines_information"})
    EXPECT_GT(copy[name], prints[name] + 0.5) << name;
  const Measurements painted = measured(Forgery(design & 0xF0).Add(paste).image);
  EXPECT_GT(painted["paint.flat"], copy["paint.flat"] + 0.2);
  EXPECT_LT(painted["paint.levels"], copy["paint.levels"] - 1);
}

TEST(Measurements, AreTheSameForAPairThatTheFitStored) {
  const Paste paste{.degrees = 30, .scale = 0.8};
  const Scene scene = MakeScene(Forgery(Photo({384, 288})).Add(paste).image, {}, false);
  const Options settings = ResolveSettings({});
  Stages stages(settings);
  const Grown grown = SearchAndGrow(scene, scene, settings, stages);
  const Grown restored = Restore(Store(grown), scene, scene);
  ASSERT_FALSE(grown.pairs.empty());
  ASSERT_EQ(restored.pairs.size(), grown.pairs.size());
  for (std::size_t i = 0; i < grown.pairs.size(); ++i) {
    EXPECT_TRUE(std::ranges::equal(Measure(grown.pairs[i]).entries(),
                                   Measure(restored.pairs[i]).entries(), {},
                                   &Measurements::Entry::value, &Measurements::Entry::value));
  }
}

TEST(Verdict, WeighsAWornCopyBelowAFreshOneAndSaysWhy) {
  const Measurements exact = Measured({});
  const Prediction fresh = Predict(kPhotoModel, exact);
  const Prediction worn = Predict(kPhotoModel, Measured({.radius = 20, .noise = 4}, 70));
  EXPECT_GT(fresh.evidence, std::max(worn.evidence + 1, kDefaultMinEvidence));
  EXPECT_THAT(Reasons(fresh, exact).at(0), testing::StartsWith("For a copy"));
  // The topics account for all of the difference.
  double difference = 0;
  for (const auto& [topic, share] : fresh.topics) difference += share - worn.topics.at(topic);
  EXPECT_NEAR(difference, fresh.evidence - worn.evidence, 1e-4);
}

}  // namespace
}  // namespace copymove
