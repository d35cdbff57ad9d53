#include "detector/search/consensus.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include "detector/geometry/fitting.h"

namespace copymove {
namespace {

// Only the largest seeds gather others, and only from within so many times their side.
constexpr std::size_t kLeaders = 48;
constexpr double kCrowdReach = 4;
// A seed of this side, in its own pixels, needs no company.
constexpr double kWideEnough = 80;
constexpr std::size_t kLeastCrowd = 3;
// In the seeds' pixels, and as a share of the distance: a small seed's map is less sure further
// out.
constexpr double kTolerance = 2.5;
constexpr double kDrift = 0.05;
constexpr std::size_t kFittedPoints = 64;
constexpr std::size_t kPoints = 384;

struct Member {
  std::size_t seed;
  bool reversed;
};

Correspondence CentreOf(const Seed& seed) {
  const cv::Point2d from =
      std::reduce(seed.points.begin(), seed.points.end()) / static_cast<float>(seed.points.size());
  return {from, Apply(seed.map, from)};
}

Correspondence Directed(const Correspondence& pair, bool reversed) {
  return reversed ? Correspondence{pair.to, pair.from} : pair;
}

// About `count` points of the members, shared out by their areas.
std::vector<Correspondence> Sample(std::span<const Seed> seeds, std::span<const Member> members,
                                   double area, std::size_t count) {
  std::vector<Correspondence> pairs;
  for (const Member& member : members) {
    const Seed& seed = seeds[member.seed];
    const auto share = static_cast<std::size_t>(
        std::ceil(static_cast<double>(count) * seed.side * seed.side / area));
    for (std::size_t i = 0; i < share; ++i) {
      const cv::Point2d from = seed.points[i * seed.points.size() / share];
      pairs.push_back(Directed({from, Apply(seed.map, from)}, member.reversed));
    }
  }
  return pairs;
}

std::optional<Seed> Joined(std::span<const Seed> seeds, std::span<const Member> members) {
  double area = 0;
  for (const Member& member : members) area += std::pow(seeds[member.seed].side, 2);
  const std::optional<Warp> map = FitAffine(Sample(seeds, members, area, kFittedPoints));
  if (!map) return std::nullopt;
  Seed joined{{}, *map, std::sqrt(area), seeds[members[0].seed].pixel};
  for (const Correspondence& pair : Sample(seeds, members, area, kPoints))
    joined.points.emplace_back(pair.from);
  return joined;
}

}  // namespace

std::vector<Seed> JoinSeeds(std::span<const Seed> seeds, bool one_scene) {
  std::vector<Correspondence> centres(seeds.size());
  std::ranges::transform(seeds, centres.begin(), CentreOf);
  std::vector<std::size_t> left(seeds.size());
  std::iota(left.begin(), left.end(), 0);
  std::ranges::stable_sort(left, std::greater(), [&](std::size_t i) { return seeds[i].side; });
  std::vector<Seed> joined;
  for (std::size_t led = 0; led < kLeaders && !left.empty(); ++led) {
    const Seed& leader = seeds[left[0]];
    const cv::Point2d centre = centres[left[0]].from;
    std::vector<Member> members;
    std::erase_if(left, [&](std::size_t i) {
      for (const bool reversed : {false, one_scene}) {
        const Correspondence pair = Directed(centres[i], reversed);
        const double apart = cv::norm(pair.from - centre);
        if (apart < kCrowdReach * leader.side && cv::norm(Apply(leader.map, pair.from) - pair.to) <
                                                     kTolerance * leader.pixel + kDrift * apart) {
          members.push_back({i, reversed});
          return true;
        }
      }
      return false;
    });
    if (members.size() < kLeastCrowd || leader.side >= kWideEnough * leader.pixel) continue;
    if (std::optional<Seed> seed = Joined(seeds, members)) joined.push_back(std::move(*seed));
  }
  return joined;
}

}  // namespace copymove
