// Maps, regions and groups.
#include <gtest/gtest.h>

#include <opencv2/imgproc.hpp>

#include "detector/geometry/fitting.h"
#include "detector/geometry/regions.h"
#include "detector/policy/groups.h"
#include "tests/support/scenes.h"

namespace copymove {
namespace {

TEST(Warp, ReadsAMapAsMirrorThenScaleThenTurn) {
  // On screen, an anticlockwise quarter turn takes right to up.
  EXPECT_NEAR(PoseOf({0, 1, 0, -1, 0, 0}).rotation_degrees, 90, 1e-9);
  EXPECT_EQ(PoseOf({-1, -0.0, 0, 0.0, -1, 0}).rotation_degrees, 180);
  for (const bool mirrored : {false, true}) {
    const Pose pose = PoseOf(Paste{.degrees = -135, .scale = 1.2, .mirrored = mirrored}.Map());
    EXPECT_NEAR(pose.rotation_degrees, -135, 1e-9);
    EXPECT_NEAR(pose.scale, 1.2, 1e-9);
    EXPECT_NEAR(pose.stretch, 1, 1e-9);
    EXPECT_EQ(pose.mirrored, mirrored);
  }
}

TEST(Warp, FitsDespiteWrongPairs) {
  const Warp map = Paste{.degrees = 30}.Map();
  std::vector<Correspondence> pairs;
  cv::RNG random(1);
  for (int i = 0; i < 200; ++i) {
    const cv::Point2d from(random.uniform(0, 50), random.uniform(0, 50));
    pairs.push_back({from, i % 5 == 0 ? from : Apply(map, from)});
  }
  EXPECT_LT(Disagreement(FitAffine(pairs).value(), map, {0, 0, 50, 50}), 0.01);
  EXPECT_FALSE(
      FitAffine(std::vector<Correspondence>{{{0, 0}, {1, 1}}, {{1, 1}, {2, 2}}, {{2, 2}, {3, 3}}}));
}

TEST(Regions, AreThoseOfOpenCvsLabelling) {
  for (int seed = 1; seed <= 10; ++seed) {
    const cv::Mat1b mask = WithNoise(Photo({67, 45}, seed), 40, seed) > 135;
    cv::Mat1i labels;
    const int count = cv::connectedComponents(mask, labels, 8) - 1;
    const std::vector<Region> regions = ConnectedRegions(mask, 0);
    ASSERT_EQ(std::ssize(regions), count);
    for (const Region& region : regions) {
      const double label = cv::mean(labels(region.box), region.mask)[0];
      ASSERT_EQ(Overlap(MaskIn(region, {0, 0, 67, 45}), labels == cvRound(label)), 1);
      const cv::Moments m = cv::moments(region.mask, true);
      ASSERT_EQ(CentreOf(region), cv::Point2d(region.box.tl()) + cv::Point2d(m.m10, m.m01) / m.m00);
    }
  }
}

Clone Squares(cv::Point a, cv::Point b, int side = 20) {
  const cv::Mat1b square(side, side, 255);
  return {0, RegionOf(square, a), RegionOf(square, b), TopRows(Shift(b - a))};
}

TEST(Grouping, ListsAPairOnceWhicheverWayItWasFound) {
  const auto clones = GroupPairs({Squares({100, 50}, {10, 10}), Squares({15, 10}, {105, 50})},
                                 Photo({200, 100}), Photo({200, 100}), true);
  ASSERT_EQ(clones.size(), 1U);
  EXPECT_EQ(clones[0].a.box, cv::Rect(10, 10, 25, 20));
  EXPECT_EQ(clones[0].affine, TopRows(Shift({90, 40})));
}

TEST(Grouping, ConnectsNEqualRegionsByNMinusOnePairs) {
  const std::vector<cv::Point> places = {{0, 0}, {50, 7}, {110, 30}, {20, 70}};
  std::vector<Clone> pairs = {Squares({150, 5}, {170, 60}, 10), Squares(places[0], places[1]),
                              Squares(places[2], places[3])};
  for (const cv::Point a : places) {
    for (const cv::Point b : places) {
      if (a != b) pairs.push_back(Squares(a, b));
    }
  }
  std::vector<int> groups;
  for (const Clone& clone : GroupPairs(pairs, Photo({200, 100}), Photo({200, 100}), true))
    groups.push_back(clone.group);
  EXPECT_EQ(groups, (std::vector{1, 1, 1, 2}));
}

}  // namespace
}  // namespace copymove
