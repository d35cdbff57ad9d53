// One index for each kind of panel, and their leads taken together.
#include <algorithm>

#include "detector/retrieval/keypoint_index.h"
#include "detector/retrieval/plot_pairs.h"
#include "detector/retrieval/strip_index.h"
#include "detector/verdict/verdict.h"

namespace copymove {
namespace {

template <class T>
std::vector<std::span<const T>> Each(const std::vector<const Description*>& pictures,
                                     std::vector<T> Description::*part) {
  std::vector<std::span<const T>> parts;
  parts.reserve(pictures.size());
  for (const Description* picture : pictures) parts.emplace_back(picture->*part);
  return parts;
}

}  // namespace

struct Catalogue::Indexes {
  Indexes(std::vector<const Description*> all, std::uint64_t seed)
      : pictures(std::move(all)),
        keypoints(Each(pictures, &Description::keypoints), seed),
        strips(Each(pictures, &Description::strips), seed) {
    for (const Description* picture : pictures) plots.emplace_back(picture->plots);
  }

  std::vector<const Description*> pictures;
  KeypointIndex keypoints;
  StripIndex strips;
  std::vector<DescribedPlots> plots;
};

Catalogue::Catalogue(std::vector<const Description*> pictures, std::uint64_t seed)
    : indexes_(std::make_unique<Indexes>(std::move(pictures), seed)) {}

Catalogue::~Catalogue() = default;

std::vector<Lead> Catalogue::LeadsOf(std::size_t picture) const {
  std::vector<Lead> leads = indexes_->keypoints.LeadsOf(picture);
  const auto add = [&](std::size_t earlier, std::vector<Clone> pairs) {
    const auto known = std::ranges::find(leads, earlier, &Lead::earlier);
    Lead& lead = known != leads.end() ? *known : leads.emplace_back(Lead{.earlier = earlier});
    std::ranges::move(pairs, std::back_inserter(lead.weighed));
  };
  for (const auto& [earlier, pairs] : indexes_->strips.PairsOf(picture))
    add(earlier, Judge(pairs, indexes_->pictures[earlier]->strips));
  if (indexes_->pictures[picture]->plots.IsEmpty()) return leads;
  const std::span plots(indexes_->plots);
  std::vector<std::vector<Clone>> shared = MatchPlots(plots.first(picture), plots[picture]);
  for (std::size_t earlier = 0; earlier < picture; ++earlier) {
    if (!shared[earlier].empty()) add(earlier, std::move(shared[earlier]));
  }
  return leads;
}

}  // namespace copymove
