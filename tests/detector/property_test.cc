// Seeded properties of the whole detector.
#include <gtest/gtest.h>

#include "tests/support/scenes.h"

namespace copymove {
namespace {

void ExpectWellFormed(const Result& result, cv::Size size) {
  ASSERT_EQ(result.mask.size(), size);
  ASSERT_EQ(result.mask.type(), CV_8UC1);
  EXPECT_EQ(cv::countNonZero((result.mask > 0) != result.mask), 0);
  EXPECT_EQ(result.clones.empty(), cv::countNonZero(result.mask) == 0);
  for (const auto& pairs : {result.clones, result.look_alikes}) {
    for (const Clone& clone : pairs) {
      for (const Region& side : {clone.a, clone.b}) {
        ASSERT_EQ(side.box & cv::Rect({}, size), side.box);
        ASSERT_GT(side.area, 0);
        ASSERT_EQ(cv::countNonZero(side.mask), side.area);
      }
      ASSERT_TRUE(cv::checkRange(clone.affine));
      ASSERT_TRUE(clone.rotation_degrees > -180 && clone.rotation_degrees <= 180);
      ASSERT_LE(std::abs(clone.similarity), 1);
    }
  }
}

Options AnyOptions(cv::RNG& random) {
  const auto one_of = [&](std::vector<int> values) {
    return values[random.uniform(0, static_cast<int>(values.size()))];
  };
  return {.preset = static_cast<Preset>(random.uniform(0, 3)),
          .initialization = static_cast<Initialization>(one_of({0, 0, 1})),
          .features = static_cast<FeatureMethod>(one_of({0, 0, 0, 1})),
          .components = random.uniform(1, 17),
          .bases = one_of({1, 1, 2, 3}),
          .cones = one_of({1, 1, 2, 9}),
          .subsample = one_of({1, 2, 3, 7, 64}),
          .iterations = random.uniform(1, 5),
          .min_area = one_of({0, 1, 200, 1 << 30}),
          .min_distance = one_of({0, 16, 50, 1 << 30}),
          .threads = random.uniform(0, 3),
          .seed = random.next()};
}

TEST(Property, AnySizeContentAndOptionsGiveAWellFormedResult) {
  cv::RNG random(1);
  int with_clones = 0;
  for (int trial = 0; trial < 150; ++trial) {
    SCOPED_TRACE(trial);
    cv::Size size(random.uniform(32, trial % 2 == 0 ? 48 : 170),
                  random.uniform(16, trial % 3 == 0 ? 22 : 130));
    if (trial < 6) size = {32, 16};
    if (trial % 5 < 2) std::swap(size.width, size.height);
    cv::Mat1b image = Photo(size, trial + 1);
    const cv::Rect half(0, 0, size.width / 2, size.height);
    if (trial % 4 > 0) image(half).copyTo(image(half + cv::Point(size.width - half.width, 0)));
    if (trial % 7 == 0) image = image > 128;
    const Result result = Detect(image, AnyOptions(random));
    ExpectWellFormed(result, size);
    with_clones += result.clones.empty() ? 0 : 1;
  }
  EXPECT_GT(with_clones, 10);
}

TEST(Property, TheLargestOptionsWork) {
  const Options largest{
      .components = 16, .bases = 16, .cones = 256, .subsample = 8, .iterations = 100};
  ExpectWellFormed(Detect(Photo({49, 41}), largest), {49, 41});
}

TEST(Property, StripsWork) {
  cv::Mat1b strip = Photo({20000, 20});
  strip.colRange(300, 700).copyTo(strip.colRange(19001, 19401));
  for (const cv::Mat& image : {cv::Mat(strip), cv::Mat(strip.t())}) {
    for (const Preset preset : {Preset::kPaper, Preset::kStandard, Preset::kThorough}) {
      const Result result = Detect(image, {preset});
      ExpectWellFormed(result, image.size());
      EXPECT_EQ(result.clones.size(), 1U);
    }
  }
}

TEST(Property, MirroringOrTurningTheImageKeepsItsClones) {
  cv::RNG random(2);
  for (int trial = 1; trial <= 8; ++trial) {
    SCOPED_TRACE(trial);
    Forgery forgery(Photo({random.uniform(380, 420), random.uniform(300, 340)}, trial));
    for (int copy = 0; copy <= trial % 2; ++copy) {
      forgery.Add({.from = {random.uniform(60, 110), 70 + 150 * copy},
                   .to = {random.uniform(250, 320), 225 - 150 * copy},
                   .radius = random.uniform(28, 48),
                   .degrees = random.uniform(-180.0, 180.0),
                   .scale = random.uniform(0.92, 1.1),
                   .mirrored = random.uniform(0, 2) == 1});
    }
    const Result first = Detect(forgery.image);
    ASSERT_EQ(first.clones.size(), 1U + trial % 2);
    const auto changed = [&](const cv::Mat& image) {
      cv::Mat out;
      cv::flip(trial % 4 < 2 ? image : cv::Mat(image.t()), out, 1);
      return out;
    };
    const Result second = Detect(changed(forgery.image));
    EXPECT_EQ(second.clones.size(), first.clones.size());
    EXPECT_GE(Overlap(second.mask, changed(first.mask)), 0.9);
  }
}

}  // namespace
}  // namespace copymove
