#include "detector/retrieval/strip_index.h"

#include <tbb/parallel_for.h>

#include <algorithm>

#include "detector/retrieval/keypoint_index.h"

namespace copymove {
namespace {

// Each run asks for so many neighbours under each flip.
constexpr int kNeighbours = 4;
// So many strips are then compared whole.
constexpr std::size_t kShortlist = 48;

void Append(const Run& run, Flip flip, std::vector<float>& values) {
  for (int i = 0; i < kRunDescriptorSize; ++i)
    values.push_back(SignUnder(flip, i / kRunQuarter) * run.descriptor[i]);
}

}  // namespace

StripIndex::StripIndex(const std::vector<std::span<const Strip>>& pictures, std::uint64_t seed,
                       std::size_t runs_compared_whole)
    : first_strips_{0}, first_runs_{0}, runs_compared_whole_(runs_compared_whole) {
  for (std::size_t picture = 0; picture < pictures.size(); ++picture) {
    for (const Strip& strip : pictures[picture]) {
      first_runs_.push_back(first_runs_.back() + strips_.emplace_back(strip).runs.size());
      pictures_[&strip] = picture;
    }
    first_strips_.push_back(strips_.size());
  }
  if (first_runs_.back() <= runs_compared_whole) return;
  std::vector<float> values;
  for (const DescribedStrip& strip : strips_) {
    for (const Run& run : strip.runs) Append(run, 0, values);
  }
  index_.emplace(ann::Vectors<float>(std::move(values), kRunDescriptorSize),
                 ann::IndexOptions{.components = ComponentsFor(first_runs_.back()),
                                   .bases = 6,
                                   .principal_components = 16,
                                   .seed = seed});
}

std::vector<const DescribedStrip*> StripIndex::Shortlist(const DescribedStrip& strip,
                                                         std::size_t count) const {
  std::vector<const DescribedStrip*> list;
  if (!index_ || first_runs_[count] <= runs_compared_whole_) {
    for (const DescribedStrip& earlier : std::span(strips_).first(count)) list.push_back(&earlier);
    return list;
  }
  if (strip.runs.empty()) return list;
  std::vector<float> queries;
  for (const Run& run : strip.runs) {
    for (Flip flip = 0; flip < 4; ++flip) Append(run, flip, queries);
  }
  const ann::Neighbours nearest = index_->Search(
      ann::Vectors<float>(std::move(queries), kRunDescriptorSize),
      {.k = kNeighbours,
       .cones = 2,
       .max_per_cone = 256,
       .accept = [&](std::size_t, std::size_t id) { return id < first_runs_[count]; }});
  std::vector<std::pair<float, std::size_t>> votes;
  for (std::size_t at = 0; at < nearest.ids.size(); ++at) {
    if (nearest.ids[at] < 0) continue;
    const std::size_t owner =
        std::ranges::upper_bound(first_runs_, nearest.ids[at]) - first_runs_.begin() - 1;
    votes.emplace_back(
        PromiseOf(1 - nearest.squared_distances[at] / 2, strip.runs[at / kNeighbours / 4].bands),
        owner);
  }
  std::ranges::sort(votes, std::greater());
  for (const auto& [promise, owner] : votes) {
    if (list.size() < kShortlist && std::ranges::count(list, &strips_[owner]) == 0)
      list.push_back(&strips_[owner]);
  }
  return list;
}

std::map<std::size_t, std::vector<StripPair>> StripIndex::PairsOf(std::size_t picture) const {
  const std::size_t first = first_strips_[picture];
  std::vector<std::vector<StripPair>> found(first_strips_[picture + 1] - first);
  tbb::parallel_for(std::size_t{0}, found.size(), [&](std::size_t i) {
    found[i] = MatchStrip(strips_[first + i], Shortlist(strips_[first + i], first));
  });
  std::map<std::size_t, std::vector<StripPair>> pairs;
  for (const std::vector<StripPair>& some : found) {
    for (const StripPair& pair : some)
      pairs[std::min(pictures_.at(pair.a), pictures_.at(pair.b))].push_back(pair);
  }
  return pairs;
}

}  // namespace copymove
