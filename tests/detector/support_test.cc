// What the copies in a picture say of its other pairs.
#include "detector/policy/support.h"

#include <gmock/gmock.h>

#include "detector/geometry/regions.h"
#include "detector/verdict/kinship.h"

namespace copymove {
namespace {

WeighedPair MovedBox(const cv::Rect& box, cv::Point by, double evidence, double mismatch = -2) {
  static const Scene kScene;
  const AlignedPair pair{{&kScene, &kScene, Shift(by)}, RegionOf(box), RegionOf(box + by)};
  return {{.a = pair.a, .b = pair.b, .evidence = evidence}, pair, mismatch};
}

const cv::Rect kPasted(20, 20, 40, 40);
const cv::Point kAcross(200, 0);

double EvidenceBeside(const WeighedPair& other, const WeighedPair& pair) {
  std::vector pairs = {other, pair};
  AddSupport(pairs);
  EXPECT_EQ(pairs[0].clone.evidence, other.clone.evidence);
  EXPECT_EQ(pairs[1].clone.reasons.size(), pairs[1].clone.evidence > pair.clone.evidence ? 1 : 0);
  return pairs[1].clone.evidence.value_or(0);
}

TEST(Kinship, IsTheSameWhicheverWayAPairRuns) {
  const AlignedPair pair = std::get<AlignedPair>(MovedBox(kPasted, kAcross, 0).aligned);
  const auto expect = [&](const cv::Rect& box, cv::Point by, Kinship kinship) {
    for (const WeighedPair& other : {MovedBox(box, by, 0), MovedBox(box + by, -by, 0)})
      EXPECT_EQ(KinshipOf(pair, std::get<AlignedPair>(other.aligned)), kinship) << box << by;
  };
  expect(kPasted + cv::Point(3, 3), kAcross, Kinship::kSame);
  expect(kPasted + cv::Point(0, 150), kAcross, Kinship::kMove);
  expect(kPasted, {100, 100}, Kinship::kPiece);
  expect(kPasted + cv::Point(45, 0), {50, 200}, Kinship::kBeside);
  expect(kPasted + cv::Point(0, 150), {100, 100}, Kinship::kApart);
}

TEST(Support, LiftsANearMissThatWasMovedAsACopyWasOrSharesItsPiece) {
  const WeighedPair copy = MovedBox(kPasted, kAcross, 3);
  EXPECT_GT(EvidenceBeside(copy, MovedBox(kPasted + cv::Point(0, 150), kAcross, 1.3)), 1.4);
  EXPECT_GT(EvidenceBeside(copy, MovedBox(kPasted, {100, 100}, 1.3)), 1.4);
  EXPECT_EQ(EvidenceBeside(MovedBox(kPasted, kAcross, 1.41), MovedBox(kPasted, {100, 100}, 1.39)),
            1.41);
}

TEST(Support, ComesOnlyFromACopyThatIsNoSmallerAndFitsLittleBetter) {
  const cv::Rect below = kPasted + cv::Point(0, 150);
  WeighedPair copy = MovedBox(kPasted, kAcross, 3);
  EXPECT_EQ(EvidenceBeside(MovedBox(kPasted, kAcross, 1.39), MovedBox(below, kAcross, 1.3)), 1.3);
  EXPECT_EQ(EvidenceBeside(copy, MovedBox(Inflate(below, 10), kAcross, 1.3)), 1.3);
  EXPECT_EQ(EvidenceBeside(copy, MovedBox(below, kAcross, 1.3, -1)), 1.3);
  WeighedPair artwork = MovedBox(below, kAcross, 1);
  artwork.is_discounted = true;
  EXPECT_EQ(EvidenceBeside(copy, artwork), 1);
  copy.clone.expected = "inset";
  EXPECT_EQ(EvidenceBeside(copy, MovedBox(below, kAcross, 1.3)), 1.3);
}

TEST(Support, APairThatSpillsOverASurerCopyOnBothSidesIsDropped) {
  const auto is_kept = [](const WeighedPair& pair) {
    std::vector pairs = {MovedBox(kPasted, kAcross, 4), pair};
    DropOvergrown(pairs, true);
    EXPECT_EQ(pairs.at(0).clone.evidence, 4);
    return pairs.size() == 2;
  };
  EXPECT_FALSE(is_kept(MovedBox(Inflate(kPasted, 15), kAcross, 1.8)));
  EXPECT_TRUE(is_kept(MovedBox(Inflate(kPasted, 15), kAcross, 2.8)));
  EXPECT_TRUE(is_kept(MovedBox(Inflate(kPasted, 15), {100, 150}, 1.8)));
}

}  // namespace
}  // namespace copymove
