// From the candidates that an index gave to leads, by comparing their descriptions whole.
#include <tbb/parallel_for.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "detector/blots/strip_search.h"
#include "detector/retrieval/leads.h"
#include "detector/retrieval/plot_pairs.h"
#include "detector/verdict/verdict.h"

namespace copymove {
namespace {

// Only a picture's best lead can be firm, since figures of one layout all support each other a
// little. The best that chance gives rises with the logarithm of the number of pictures.
double FirmSupport(std::size_t among) {
  constexpr double kAmongFew = 2.4;
  constexpr double kFew = 400;
  return kAmongFew * std::max(1.0, std::log1p(among) / std::log(kFew));
}

Lead CompareKeypoints(const Candidate& candidate, const Description& earlier,
                      const Description& later) {
  Lead lead = candidate.keypoints ? Compare(earlier.keypoints, later.keypoints) : Lead();
  if (lead.support < kLeadSupport) lead = {};
  if (!candidate.negative) return lead;
  Lead inverted = CompareNegative(earlier.keypoints, later.keypoints);
  return inverted.support > lead.support ? inverted : lead;
}

struct OtherStrip {
  DescribedStrip described;
  std::size_t candidate;
};

// By the candidate. Only the likeliest strips are tried, so where every use is wanted, those that
// matched make room for another round.
std::vector<std::pair<std::size_t, Clone>> PairsOfStrip(
    const Strip& strip, std::vector<const OtherStrip*> others,
    std::span<const Candidate> candidates, std::span<const Description* const> described) {
  const DescribedStrip own(strip);
  std::vector<std::pair<std::size_t, Clone>> pairs;
  for (bool again = true; again;) {
    again = false;
    std::vector<const DescribedStrip*> list;
    list.reserve(others.size());
    for (const OtherStrip* other : others) list.push_back(&other->described);
    std::vector<const OtherStrip*> paired;
    for (const StripPair& pair : MatchStrip(own, list)) {
      const OtherStrip* other =
          *std::ranges::find(others, pair.a == &strip ? pair.b : pair.a,
                             [](const OtherStrip* one) { return one->described.strip; });
      const std::size_t i = other->candidate;
      pairs.emplace_back(i, Judge({&pair, 1}, described[i]->cutouts.strips)[0]);
      paired.push_back(other);
      again =
          again || (candidates[i].wants_all && pairs.back().second.evidence >= kDefaultMinEvidence);
    }
    for (const OtherStrip* other : paired) std::erase(others, other);
  }
  return pairs;
}

void CompareStrips(std::span<const Strip> own, std::span<const Candidate> candidates,
                   std::span<const Description* const> described, std::vector<Lead>& leads) {
  std::map<const Strip*, OtherStrip> known;
  std::vector<std::vector<const OtherStrip*>> others(own.size());
  for (std::size_t i = 0; i < candidates.size(); ++i) {
    for (const auto& [mine, its] : candidates[i].strips) {
      const Strip& strip = described[i]->cutouts.strips.at(its);
      if (!known.contains(&strip)) known.emplace(&strip, OtherStrip{DescribedStrip(strip), i});
      others[mine].push_back(&known.at(&strip));
    }
  }
  std::vector<std::vector<std::pair<std::size_t, Clone>>> found(own.size());
  tbb::parallel_for(std::size_t{0}, own.size(), [&](std::size_t i) {
    if (!others[i].empty()) found[i] = PairsOfStrip(own[i], others[i], candidates, described);
  });
  for (auto& pairs : found) {
    for (auto& [candidate, pair] : pairs) leads[candidate].weighed.push_back(std::move(pair));
  }
}

void ComparePlots(const Plots& own, std::span<const Candidate> candidates,
                  std::span<const Description* const> described, std::vector<Lead>& leads) {
  std::vector<DescribedPlots> others;
  std::vector<std::size_t> owners;
  for (std::size_t i = 0; i < candidates.size(); ++i) {
    if (!candidates[i].plots) continue;
    others.emplace_back(described[i]->cutouts.plots);
    owners.push_back(i);
  }
  if (others.empty()) return;
  std::vector<std::vector<Clone>> shared = MatchPlots(others, DescribedPlots(own));
  for (std::size_t i = 0; i < owners.size(); ++i)
    std::ranges::move(shared[i], std::back_inserter(leads[owners[i]].weighed));
}

}  // namespace

std::vector<Lead> LeadsOf(const Description& picture, std::span<const Candidate> candidates,
                          std::span<const Description* const> described, std::size_t among) {
  std::vector<Lead> leads(candidates.size());
  for (std::size_t i = 0; i < leads.size(); ++i) {
    leads[i] = CompareKeypoints(candidates[i], *described[i], picture);
    leads[i].earlier = i;
  }
  CompareStrips(picture.cutouts.strips, candidates, described, leads);
  ComparePlots(picture.cutouts.plots, candidates, described, leads);
  std::erase_if(leads,
                [](const Lead& lead) { return lead.matches.empty() && lead.weighed.empty(); });
  std::ranges::stable_sort(leads, std::greater(), &Lead::support);
  if (!leads.empty()) leads[0].is_firm = leads[0].support >= FirmSupport(among);
  return leads;
}

}  // namespace copymove
