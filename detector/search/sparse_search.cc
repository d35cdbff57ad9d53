#include "detector/search/sparse_search.h"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace copymove {
namespace {

constexpr double kKeypointPixels = 1.3e6;
constexpr double kKeypoints = 4000;
constexpr double kSeeds = 400;
// Of so many neighbours, the first two may be matches and the last is the ordinary one.
constexpr int kNeighbours = 4;
constexpr int kMatches = 2;
constexpr float kMaxRatio = 0.85F;
// In sigmas of a keypoint: another that is nearer than this is the same place.
constexpr float kSamePlace = 5;

cv::Point2d PlaceOf(const Keypoint& keypoint) { return {keypoint.x, keypoint.y}; }

// Whether the second match lies apart from the first but follows its map.
bool BearsOut(const KeypointMatch& match, const Affine& map, const KeypointMatch& other) {
  const double zoom = match.to->size / match.from->size;
  const double ratio = other.to->size / other.from->size / zoom;
  if (ratio < 0.7 || ratio > 1.4) return false;
  const cv::Point2d between = PlaceOf(*other.from) - PlaceOf(*match.from);
  const double apart = std::sqrt(between.dot(between));
  const double size = std::abs(match.from->size);
  if (apart < 2 * size || apart > 60 * size) return false;
  const auto turn = [&](const KeypointMatch& m) { return m.to->angle + (zoom < 0 ? m.from->angle : -m.from->angle); };
  return cv::norm(Apply(map, PlaceOf(*other.from)) - PlaceOf(*other.to)) < std::abs(zoom) * (size + 0.2 * apart) &&
         std::cos(turn(match) - turn(other)) > 0.9;
}

}  // namespace

ann::Vectors<float> DescriptorsOf(std::span<const Keypoint> keypoints) {
  std::vector<float> values;
  values.reserve(keypoints.size() * kDescriptorSize);
  for (const Keypoint& keypoint : keypoints) {
    values.insert(values.end(), keypoint.descriptor.begin(), keypoint.descriptor.end());
  }
  return {std::move(values), kDescriptorSize};
}

std::vector<double> Support(std::span<const KeypointMatch> matches) {
  std::vector<double> support(matches.size());
  tbb::parallel_for(std::size_t{0}, matches.size(), [&](std::size_t i) {
    const Affine map = MapBetween(*matches[i].from, *matches[i].to);
    double others = 0;
    for (const KeypointMatch& other : matches) {
      if (BearsOut(matches[i], map, other)) others += 1.2 - other.ratio;
    }
    support[i] = 1 - matches[i].ratio + others;
  });
  return support;
}

std::vector<Seed> SeedsOfMatches(std::span<const KeypointMatch> matches, std::size_t count) {
  const std::vector<double> support = Support(matches);
  std::vector<std::size_t> order(matches.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(), [&](std::size_t i) { return support[i]; });
  // One large copy must not take every seed.
  constexpr int kSeedsOfOneMap = 4;
  std::vector<Seed> seeds;
  std::vector<std::size_t> taken;
  for (const std::size_t i : order) {
    if (seeds.size() == count) break;
    int alike = 0;
    for (std::size_t j = 0; j < seeds.size(); ++j) alike += BearsOut(matches[taken[j]], seeds[j].map, matches[i]) ? 1 : 0;
    if (alike >= kSeedsOfOneMap) continue;
    seeds.push_back(SeedBetween(*matches[i].from, *matches[i].to));
    taken.push_back(i);
  }
  return seeds;
}

std::vector<Seed> SparseSearch(const Scene& first, const Scene& second, double effort,
                               std::uint64_t seed) {
  const bool one_scene = &first == &second;
  const auto find = [&](const Scene& scene) {
    return FindKeypoints(scene, effort * kKeypointPixels, static_cast<std::size_t>(effort * kKeypoints));
  };
  const std::vector<Keypoint> from = find(first);
  const std::vector<Keypoint> to = one_scene ? from : find(second);
  if (from.empty() || to.size() <= kNeighbours) return {};
  const ann::Index<float> index(DescriptorsOf(to), {.components = 2, .bases = 4, .seed = seed});
  const ann::Neighbours nearest = index.Search(
      DescriptorsOf(from), {.k = kNeighbours, .cones = 3, .max_per_cone = 256, .accept = [&](std::size_t query, std::size_t id) {
        return !one_scene || cv::norm(PlaceOf(from[query]) - PlaceOf(to[id])) >
                                 kSamePlace * std::max(std::abs(from[query].size), std::abs(to[id].size));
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
      if (one_scene && match.from->x + 0.3F * match.from->y > match.to->x + 0.3F * match.to->y) std::swap(match.from, match.to);
    }
  }
  const auto seeds = static_cast<std::size_t>(effort * kSeeds);
  std::ranges::stable_sort(matches, {}, &KeypointMatch::ratio);
  matches.resize(std::min(matches.size(), 4 * seeds));
  return SeedsOfMatches(matches, seeds);
}

}  // namespace copymove
