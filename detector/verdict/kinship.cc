#include "detector/verdict/kinship.h"

#include "detector/geometry/regions.h"

namespace copymove {
namespace {

// Two maps are about one if they differ by so many pixels, and this share of the move.
constexpr double kMoveTolerance = 4;
constexpr double kMoveShare = 0.06;

bool Adjoin(const Region& one, const Region& other) {
  return !(Inflate(one.box, cvRound(std::sqrt(one.area) / 2)) & other.box).empty();
}

}  // namespace

Kinship KinshipOf(const AlignedPair& pair, const AlignedPair& other) {
  const cv::Point2d from = CentreOf(pair.a.box);
  const cv::Point2d to = Apply(pair.link.warp, from);
  const double tolerance = kMoveTolerance + kMoveShare * cv::norm(to - from);
  Kinship closest = Kinship::kApart;
  for (const bool crossed : {false, true}) {
    if (!pair.link.IsWithinOneScene() && crossed != (pair.link.reversed != other.link.reversed))
      continue;
    const Region& a = crossed ? other.b : other.a;
    const Region& b = crossed ? other.a : other.b;
    const Warp map = Tangent(other.link.warp, CentreOf(other.a.box));
    const bool first = Coincide(pair.a, a);
    const bool second = Coincide(pair.b, b);
    const double miss = cv::norm(Apply(crossed ? Warp(map.inv()) : map, from) - to);
    closest = std::min(closest, first && second                          ? Kinship::kSame
                                : miss < tolerance                       ? Kinship::kMove
                                : first || second                        ? Kinship::kPiece
                                : Adjoin(pair.a, a) || Adjoin(pair.b, b) ? Kinship::kBeside
                                                                         : Kinship::kApart);
  }
  return closest;
}

}  // namespace copymove
