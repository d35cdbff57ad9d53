#include "detector/retrieval/leads.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "detector/search/sparse_search.h"

namespace copymove {
namespace {

// So many keypoints keep a picture's description within 100 KB.
constexpr std::size_t kKeypoints = 1200;
// The last of so many neighbours is the ordinary one.
constexpr int kNeighbours = 3;
constexpr float kMaxRatio = 0.8F;
constexpr std::size_t kMatchesKept = 300;

// A lead has already chosen its seeds, so few need to be tried.
constexpr std::size_t kSeedsOfLead = 40;
constexpr double kLeadEffort = 0.25;

}  // namespace

std::vector<Keypoint> KeypointsOf(const Scene& scene) {
  return FindKeypoints(scene, kKeypointPixels, kKeypoints);
}

void Rank(Lead& lead, std::size_t count) {
  std::ranges::stable_sort(lead.matches, {}, &KeypointMatch::ratio);
  lead.matches.resize(std::min(lead.matches.size(), count));
  const std::vector<double> support = Support(lead.matches);
  std::vector<std::size_t> order(support.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(), [&](std::size_t i) { return support[i]; });
  std::vector<KeypointMatch> ranked;
  ranked.reserve(order.size());
  for (const std::size_t i : order) ranked.push_back(lead.matches[i]);
  lead.matches = std::move(ranked);
  lead.support = order.empty() ? 0 : support[order[0]];
}

Lead Compare(std::span<const Keypoint> earlier, std::span<const Keypoint> later) {
  Lead lead;
  if (earlier.size() < kNeighbours || later.empty()) return lead;
  const ann::Neighbours nearest =
      ann::LinearSearch(DescriptorsOf(earlier), DescriptorsOf(later), kNeighbours);
  for (std::size_t query = 0; query < later.size(); ++query) {
    const std::size_t first = query * kNeighbours;
    const float ratio =
        nearest.squared_distances[first] / (nearest.squared_distances[first + kNeighbours - 1] + 1);
    if (ratio < kMaxRatio)
      lead.matches.push_back({&earlier[nearest.ids[first]], &later[query], ratio});
  }
  Rank(lead, kMatchesKept);
  return lead;
}

Lead CompareNegative(std::span<const Keypoint> earlier, std::span<const Keypoint> later) {
  const auto negatives =
      std::make_shared<const std::vector<Keypoint>>(Negatives(later, later.size()));
  Lead lead = Compare(earlier, *negatives);
  lead.negatives = negatives;
  return lead;
}

Grown GrowLead(const Lead& lead, const Scene& earlier, const Scene& later,
               const Options& settings) {
  Grown grown;
  GrowAll(Examine(SeedsOfMatches(lead.matches, kSeedsOfLead, lead.negatives != nullptr), earlier,
                  later),
          0, PlanGrowth(settings, kLeadEffort), grown.pairs, grown.growth);
  return grown;
}

}  // namespace copymove
