#include "detector/policy/groups.h"

#include <tbb/parallel_for_each.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <opencv2/imgproc.hpp>
#include <tuple>

#include "detector/geometry/regions.h"

namespace copymove {
namespace {

// Two maps that stay this close over the smaller piece, in pixels, are one map.
constexpr double kSameMapTolerance = 3;
// Regions that share this much of the smaller one show the same thing.
constexpr double kSameRegionShare = 0.5;

bool JoinPiece(Clone& pair, const Clone& piece) {
  const int reach = std::max(pair.a.box.width, pair.a.box.height) / 2;
  if (pair.expected != piece.expected || (Inflate(pair.a.box, reach) & piece.a.box).empty() ||
      Disagreement(pair.affine, piece.affine, piece.a.box) > kSameMapTolerance) {
    return false;
  }
  pair.a = Union(pair.a, piece.a);
  pair.b = Union(pair.b, piece.b);
  return true;
}

std::vector<Clone> JoinPieces(const std::vector<Clone>& pieces, bool one_image) {
  std::vector<Clone> pairs;
  for (const Clone& piece : pieces) {
    const Clone reversed = Reversed(piece);
    if (std::ranges::none_of(pairs, [&](Clone& pair) {
          return JoinPiece(pair, piece) || (one_image && JoinPiece(pair, reversed));
        })) {
      pairs.push_back(piece);
    }
  }
  return pairs;
}

// The listed region that shares most with a new one, and its group; no region if none shares
// enough.
struct Host {
  Region* region = nullptr;
  int group = 0;
};

// `only` names the one side of the clones to look at, or is null. Repeats on purpose have groups of
// their own.
Host FindHost(const Region& region, bool is_expected, std::vector<Clone>& clones,
              Region Clone::*only) {
  Host host;
  int most = 0;
  for (Clone& clone : clones) {
    if (clone.expected.empty() == is_expected) continue;
    for (Region* side : {&clone.a, &clone.b}) {
      if (only != nullptr && side != &(clone.*only)) continue;
      const int shared = SharedArea(region, *side);
      if (shared > most && shared >= kSameRegionShare * std::min(region.area, side->area)) {
        host = {side, clone.group};
        most = shared;
      }
    }
  }
  return host;
}

// Kruskal's algorithm, with regions for nodes.
std::vector<Clone> SpanGroups(const std::vector<Clone>& pairs, bool one_image) {
  std::vector<Clone> clones;
  for (const Clone& pair : pairs) {
    const Host a =
        FindHost(pair.a, !pair.expected.empty(), clones, one_image ? nullptr : &Clone::a);
    const Host b =
        FindHost(pair.b, !pair.expected.empty(), clones, one_image ? nullptr : &Clone::b);
    if (a.region != nullptr && b.region != nullptr && a.group == b.group) {
      *a.region = Union(*a.region, pair.a);
      *b.region = Union(*b.region, pair.b);
      continue;
    }
    const int group = static_cast<int>(clones.size()) + 1;
    for (Clone& clone : clones) {
      if (clone.group == a.group || clone.group == b.group) clone.group = group;
    }
    clones.emplace_back(pair).group = group;
  }
  std::map<int, int> numbers;
  for (Clone& clone : clones) {
    clone.group = numbers.emplace(clone.group, numbers.size() + 1).first->second;
  }
  // Weighed pairs stay in order of strength.
  if (!pairs.empty() && !pairs[0].evidence) std::ranges::stable_sort(clones, {}, &Clone::group);
  return clones;
}

double Similarity(const Clone& clone, const cv::Mat1f& first, const cv::Mat1f& second) {
  const cv::Mat1f a = first(clone.a.box);
  cv::Mat1f b;
  cv::warpAffine(second, b, TopRows(Warp(clone.affine) * Shift(clone.a.box.tl())), a.size(),
                 cv::INTER_CUBIC | cv::WARP_INVERSE_MAP, cv::BORDER_REPLICATE);
  const auto variance = [&](const cv::Mat& values) {
    cv::Scalar mean;
    cv::Scalar deviation;
    cv::meanStdDev(values, mean, deviation, clone.a.mask);
    return deviation[0] * deviation[0];
  };
  const double of_a = variance(a);
  const double of_b = variance(b);
  const double of_difference = variance(a - b);
  constexpr double kBlank = 1e-6;
  if (std::min(of_a, of_b) < kBlank) return of_difference < kBlank ? 1 : 0;
  return std::clamp((of_a + of_b - of_difference) / (2 * std::sqrt(of_a * of_b)), -1.0, 1.0);
}

// Fills in what its map says. Within one image, puts first the side that a reader meets first.
void Complete(Clone& clone, const cv::Mat1f& first, const cv::Mat1f& second, bool one_image) {
  if (one_image &&
      std::tie(clone.b.box.y, clone.b.box.x) < std::tie(clone.a.box.y, clone.a.box.x)) {
    clone = Reversed(clone);
  }
  const Pose pose = PoseOf(clone.affine);
  clone.rotation_degrees = pose.rotation_degrees;
  clone.scale = pose.scale;
  clone.mirrored = pose.mirrored;
  clone.scale_x = std::hypot(clone.affine(0, 0), clone.affine(1, 0));
  clone.scale_y = std::hypot(clone.affine(0, 1), clone.affine(1, 1));
  if (!first.empty() && clone.similarity == 0)
    clone.similarity = (clone.inverted ? -1 : 1) * Similarity(clone, first, second);
}

}  // namespace

std::vector<Clone> GroupPairs(std::vector<Clone> pairs, const cv::Mat1f& first,
                              const cv::Mat1f& second, bool one_image) {
  std::ranges::stable_sort(pairs, std::greater(), [](const Clone& pair) {
    return std::tuple(pair.expected.empty(), pair.evidence.value_or(0), pair.a.area + pair.b.area);
  });
  std::vector<Clone> clones = SpanGroups(JoinPieces(pairs, one_image), one_image);
  tbb::parallel_for_each(clones, [&](Clone& clone) { Complete(clone, first, second, one_image); });
  return clones;
}

}  // namespace copymove
