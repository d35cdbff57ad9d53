#include "detector/retrieval/keypoint_index.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "detector/retrieval/leads.h"
#include "detector/search/keypoints.h"

namespace copymove {
namespace {

constexpr int kBases = 4;
constexpr int kCones = 1;
constexpr int kHashedComponents = 16;
// Cones are narrowed until they hold no more than so many keypoints on average, so that a query
// costs the same in any collection.
constexpr double kPerCone = 20.0;
constexpr int kMaxPerCone = 256;
constexpr int kNeighbours = 3;
// The squared distance of an ordinary near neighbour. That of the last neighbour found stands for
// it, within these bounds: among many copies, or in a small collection, it is far off.
constexpr float kLeastOrdinary = 15000.0F;
constexpr float kMostOrdinary = 40000.0F;
constexpr float kMaxRatio = 0.95F;
constexpr std::size_t kVotesKept = 100;
// The first few pictures by their votes are always compared, and more if they are well supported.
constexpr std::size_t kAlwaysCompared = 2;
constexpr std::size_t kMostCompared = 24;
constexpr double kVoteSupport = 1.0;
constexpr double kLeadSupport = 2.0;
// So many of a picture's keypoints also vote as negatives.
constexpr std::size_t kNegatives = 300;

// Only a picture's best lead can be firm, since figures of one layout all support each other a
// little. The best that chance gives rises with the logarithm of the number of pictures.
double FirmSupport(std::size_t earlier_pictures) {
  constexpr double kAmongFew = 2.4;
  constexpr double kFew = 400;
  return kAmongFew * std::max(1.0, std::log1p(earlier_pictures) / std::log(kFew));
}

void Append(std::span<const Keypoint> keypoints, std::vector<std::int16_t>& values) {
  for (const Keypoint& keypoint : keypoints)
    values.insert(values.end(), keypoint.descriptor.begin(), keypoint.descriptor.end());
}

}  // namespace

int ComponentsFor(std::size_t vectors) {
  int components = 1;
  double cones = 2 * kHashedComponents;
  for (; components < 10 && cones * kPerCone < static_cast<double>(vectors); ++components) {
    cones *= 2.0 * (kHashedComponents - components) / (components + 1);
  }
  return components;
}

KeypointIndex::KeypointIndex(std::vector<std::span<const Keypoint>> pictures, std::uint64_t seed)
    : pictures_(std::move(pictures)), starts_{0} {
  for (const auto& keypoints : pictures_) starts_.push_back(starts_.back() + keypoints.size());
  if (starts_.back() == 0) return;
  std::vector<std::int16_t> values;
  values.reserve(starts_.back() * kDescriptorSize);
  for (const auto& keypoints : pictures_) Append(keypoints, values);
  index_.emplace(ann::Vectors<std::int16_t>(std::move(values), kDescriptorSize),
                 ann::IndexOptions{.components = ComponentsFor(starts_.back()),
                                   .bases = kBases,
                                   .principal_components = kHashedComponents,
                                   .seed = seed});
}

std::vector<Lead> KeypointIndex::Votes(std::span<const Keypoint> own, std::size_t picture) const {
  if (!index_ || own.empty() || starts_[picture] == 0) return {};
  std::vector<std::int16_t> queries;
  Append(own, queries);
  const ann::Neighbours nearest = index_->Search(
      ann::Vectors<std::int16_t>::Borrow(queries, kDescriptorSize),
      {.k = kNeighbours,
       .cones = kCones,
       .max_per_cone = kMaxPerCone,
       .accept = [&](std::size_t, std::size_t id) { return id < starts_[picture]; }});
  std::map<std::size_t, Lead> by_picture;
  for (std::size_t at = 0; at < nearest.ids.size(); ++at) {
    const std::size_t query = at / kNeighbours;
    const float ordinary = std::clamp(nearest.squared_distances[(query + 1) * kNeighbours - 1],
                                      kLeastOrdinary, kMostOrdinary);
    const float ratio = nearest.squared_distances[at] / ordinary;
    if (ratio > kMaxRatio) continue;
    const std::size_t id = nearest.ids[at];
    const std::size_t earlier = std::ranges::upper_bound(starts_, id) - starts_.begin() - 1;
    by_picture[earlier].matches.push_back(
        {&pictures_[earlier][id - starts_[earlier]], &own[query], ratio});
  }
  std::vector<Lead> votes;
  for (auto& [earlier, lead] : by_picture) {
    lead.earlier = earlier;
    Rank(lead, kVotesKept);
    votes.push_back(std::move(lead));
  }
  std::ranges::stable_sort(votes, std::greater(), &Lead::support);
  return votes;
}

std::vector<Lead> KeypointIndex::LeadsOf(std::size_t picture) const {
  const std::vector<Lead> votes = Votes(pictures_[picture], picture);
  std::vector<Lead> leads;
  for (std::size_t i = 0; i < std::min(votes.size(), kMostCompared); ++i) {
    if (i >= kAlwaysCompared && votes[i].support < kVoteSupport) break;
    Lead lead = Compare(pictures_[votes[i].earlier], pictures_[picture]);
    lead.earlier = votes[i].earlier;
    if (lead.support >= kLeadSupport) leads.push_back(std::move(lead));
  }
  const std::vector<Keypoint> negatives = Negatives(pictures_[picture], kNegatives);
  if (const std::vector<Lead> inverted = Votes(negatives, picture);
      !inverted.empty() && inverted[0].support >= kLeadSupport) {
    Lead lead = CompareNegative(pictures_[inverted[0].earlier], pictures_[picture]);
    lead.earlier = inverted[0].earlier;
    const auto known = std::ranges::find(leads, lead.earlier, &Lead::earlier);
    if (known == leads.end())
      leads.push_back(std::move(lead));
    else if (lead.support > known->support)
      *known = std::move(lead);
  }
  std::ranges::stable_sort(leads, std::greater(), &Lead::support);
  if (!leads.empty()) leads[0].is_firm = leads[0].support >= FirmSupport(picture);
  return leads;
}

}  // namespace copymove
