#include "detector/search/sparse_search.h"

#include <copymove/ann.h>
#include <tbb/parallel_for.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "detector/image/filters.h"
#include "detector/search/match_sieve.h"

namespace copymove {
namespace {

// So many keypoints are found, and so many of their matches become seeds.
constexpr double kKeypoints = 4000;
constexpr double kSeeds = 400;
// An image of fewer pixels gets its share of both, but no less than the second.
constexpr double kFullSharePixels = 1e6;
constexpr double kLeastShare = 0.65;
// Of so many neighbours, the first two may be matches and the last is the ordinary one.
constexpr int kNeighbours = 4;
constexpr int kMatches = 2;
constexpr float kMaxRatio = 0.85F;
// In sigmas of a keypoint: another that is nearer than this is the same place.
constexpr float kSamePlace = 5;
// So many of the keypoints are also sought as negatives, and need this support.
constexpr std::size_t kNegatives = 1000;
constexpr double kNegativeSupport = 2.2;

// Matches bear each other out within so many sigmas and radians.
constexpr float kReach = 60;
constexpr float kSameTurn = 0.45F;
constexpr float kFullTurn = 2 * std::numbers::pi_v<float>;

// A match as the numbers that say whether another follows it.
struct Motion {
  explicit Motion(const KeypointMatch& match)
      : from(PlaceOf(*match.from)),
        to(PlaceOf(*match.to)),
        size(std::abs(match.from->size)),
        zoom(match.to->size / match.from->size),
        weight(1.2F - match.ratio),
        turn(std::remainder(match.to->angle + (zoom < 0 ? match.from->angle : -match.from->angle),
                            kFullTurn)),
        linear(MapBetween(*match.from, *match.to).get_minor<2, 2>(0, 0)) {}

  // All that bear it out are within this.
  [[nodiscard]] Leeway Reach() const {
    return {linear, from, to, 2 * zoom * zoom * size * size, 0.08F * zoom * zoom, from, false};
  }

  // Whether the other lies apart from this one but follows its map.
  [[nodiscard]] bool IsBorneOutBy(const Motion& other) const {
    const cv::Point2f between = other.from - from;
    const cv::Point2f miss = linear * between - (other.to - to);
    // Most miss by more than this bound, which needs no root.
    const Leeway reach = Reach();
    if (miss.dot(miss) > 1.02F * (reach.least + reach.growth * between.dot(between))) return false;
    const float apart = std::sqrt(between.dot(between));
    const float allowed = zoom * (size + 0.2F * apart);
    if (miss.dot(miss) >= allowed * allowed) return false;
    const float ratio = other.zoom / zoom;
    const float turned = std::abs(other.turn - turn);
    return ratio >= 0.7F && ratio <= 1.4F && apart >= 2 * size && apart <= kReach * size &&
           std::min(turned, kFullTurn - turned) < kSameTurn;
  }

  cv::Point2f from;
  cv::Point2f to;
  float size;
  float zoom;  // Negative if it is mirrored.
  float weight;
  float turn;
  cv::Matx22f linear;
};

float Column(const Motion& motion) { return motion.from.x; }
float RatioOf(const KeypointMatch& match) { return match.ratio; }

ann::Vectors<float> DescriptorsOf(std::span<const Keypoint> keypoints) {
  std::vector<float> values;
  values.reserve(keypoints.size() * kDescriptorSize);
  for (const Keypoint& keypoint : keypoints) {
    values.insert(values.end(), keypoint.descriptor.begin(), keypoint.descriptor.end());
  }
  return {std::move(values), kDescriptorSize};
}

// How well each match is borne out, by its own ratio and by nearby matches that follow its map, and
// its position. The best come first.
std::vector<std::pair<double, std::size_t>> BySupport(std::span<const KeypointMatch> matches) {
  const std::vector<Motion> motions(matches.begin(), matches.end());
  std::vector<Motion> by_column = motions;
  SortBy(by_column, Column);
  MatchSieve sieve;
  for (const Motion& motion : by_column) sieve.Add(motion.from, motion.to);
  std::vector<std::pair<double, std::size_t>> support(matches.size());
  tbb::parallel_for(std::size_t{0}, matches.size(), [&](std::size_t i) {
    const Motion& motion = motions[i];
    const auto at = [&](float reach) {
      return static_cast<int>(
          std::ranges::lower_bound(by_column, motion.from.x + reach * motion.size, {}, Column) -
          by_column.begin());
    };
    double others = 0;
    sieve.ForEachWithin({at(-kReach), at(kReach)}, motion.Reach(), [&](std::size_t other) {
      if (motion.IsBorneOutBy(by_column[other])) others += by_column[other].weight;
    });
    support[i] = {1 - matches[i].ratio + others, i};
  });
  std::ranges::stable_sort(support, std::greater(), &std::pair<double, std::size_t>::first);
  return support;
}

// The `count` closest matches. `index` holds `to`.
std::vector<KeypointMatch> ClosestMatches(std::span<const Keypoint> from,
                                          std::span<const Keypoint> to,
                                          const ann::Index<float>& index, bool one_scene,
                                          std::size_t count) {
  const ann::Neighbours nearest =
      index.Search(DescriptorsOf(from),
                   {.k = kNeighbours,
                    .cones = 3,
                    .max_per_cone = 256,
                    .accept = [&](std::size_t query, std::size_t id) {
                      return !one_scene || cv::norm(PlaceOf(from[query]) - PlaceOf(to[id])) >
                                               kSamePlace * std::max(std::abs(from[query].size),
                                                                     std::abs(to[id].size));
                    }});
  std::vector<KeypointMatch> matches;
  for (std::size_t query = 0; query < from.size(); ++query) {
    const float ordinary = nearest.squared_distances[(query + 1) * kNeighbours - 1];
    for (std::size_t at = query * kNeighbours; at < query * kNeighbours + kMatches; ++at) {
      const float ratio = (nearest.squared_distances[at] + 1) / (ordinary + 1);
      if (!std::isfinite(ordinary) || ratio > kMaxRatio) break;
      matches.push_back({&from[query], &to[nearest.ids[at]], ratio});
      // Within one scene a match can be met from either end, and is kept one way round.
      KeypointMatch& match = matches.back();
      if (one_scene && match.from->x + 0.3F * match.from->y > match.to->x + 0.3F * match.to->y)
        std::swap(match.from, match.to);
    }
  }
  SortBy(matches, RatioOf);
  matches.resize(std::min(matches.size(), count));
  return matches;
}

}  // namespace

void Rank(KeypointMatches& found, std::size_t count) {
  SortBy(found.matches, RatioOf);
  found.matches.resize(std::min(found.matches.size(), count));
  const std::vector<KeypointMatch> closest = found.matches;
  const auto ranked = BySupport(closest);
  for (std::size_t i = 0; i < ranked.size(); ++i) found.matches[i] = closest[ranked[i].second];
  found.support = ranked.empty() ? 0 : ranked[0].first;
}

KeypointMatches MatchKeypoints(std::span<const Keypoint> earlier, std::span<const Keypoint> later) {
  // The last of so many neighbours is the ordinary one.
  constexpr int kNearest = 3;
  constexpr float kMostOfOrdinary = 0.8F;
  constexpr std::size_t kKept = 300;
  KeypointMatches found;
  if (earlier.size() < kNearest || later.empty()) return found;
  const ann::Neighbours nearest =
      ann::LinearSearch(DescriptorsOf(earlier), DescriptorsOf(later), kNearest);
  for (std::size_t query = 0; query < later.size(); ++query) {
    const std::size_t first = query * kNearest;
    const float ratio =
        nearest.squared_distances[first] / (nearest.squared_distances[first + kNearest - 1] + 1);
    if (ratio < kMostOfOrdinary)
      found.matches.push_back({&earlier[nearest.ids[first]], &later[query], ratio});
  }
  Rank(found, kKept);
  return found;
}

KeypointMatches MatchNegatives(std::span<const Keypoint> earlier, std::span<const Keypoint> later) {
  const auto negatives =
      std::make_shared<const std::vector<Keypoint>>(Negatives(later, later.size()));
  KeypointMatches found = MatchKeypoints(earlier, *negatives);
  found.negatives = negatives;
  return found;
}

std::vector<Seed> SeedsOfMatches(std::span<const KeypointMatch> matches, std::size_t count,
                                 bool inverted) {
  // One large copy must not take every seed.
  constexpr int kSeedsOfOneMap = 4;
  std::vector<Seed> seeds;
  std::vector<Motion> taken;
  for (const auto& [support, i] : BySupport(matches)) {
    if (seeds.size() == count || (inverted && support < kNegativeSupport)) break;
    const Motion motion(matches[i]);
    if (std::ranges::count_if(taken, [&](const Motion& other) {
          return other.IsBorneOutBy(motion);
        }) >= kSeedsOfOneMap)
      continue;
    seeds.push_back(SeedBetween(*matches[i].from, *matches[i].to));
    seeds.back().inverted = inverted;
    taken.push_back(motion);
  }
  return seeds;
}

std::vector<Seed> SparseSearch(const Scene& first, const Scene& second, double effort,
                               std::uint64_t seed) {
  const bool one_scene = &first == &second;
  const double share = std::clamp(
      std::max(first.size().area(), second.size().area()) / kFullSharePixels, kLeastShare, 1.0);
  const auto find = [&](const Scene& scene) {
    return FindKeypoints(scene, effort * kKeypointPixels,
                         static_cast<std::size_t>(effort * share * kKeypoints));
  };
  const std::vector<Keypoint> from = find(first);
  const std::vector<Keypoint> to = one_scene ? from : find(second);
  if (from.empty() || to.size() <= kNeighbours) return {};
  const ann::Index<float> index(DescriptorsOf(to), {.components = 2, .bases = 4, .seed = seed});
  const auto count = static_cast<std::size_t>(effort * share * kSeeds);
  std::vector<Seed> seeds =
      SeedsOfMatches(ClosestMatches(from, to, index, one_scene, 4 * count), count);
  const std::vector<Keypoint> negatives = Negatives(from, kNegatives);
  std::ranges::move(
      SeedsOfMatches(ClosestMatches(negatives, to, index, one_scene, count), count / 20, true),
      std::back_inserter(seeds));
  return seeds;
}

}  // namespace copymove
