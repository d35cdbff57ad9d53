// Each term votes for the pictures that hold its nearest neighbours.
#include <algorithm>
#include <bit>
#include <cmath>
#include <deque>
#include <map>

#include "detector/blots/strip_search.h"
#include "detector/retrieval/inverted_file.h"
#include "detector/search/sparse_search.h"

namespace copymove {
namespace {

using Place = std::pair<std::size_t, std::uint32_t>;  // A part, and a picture of it.
using Candidates = std::map<Place, Votes>;

// The distance of an ordinary near neighbour. That of the third stands for it, within these
// bounds: among many copies, or in a small collection, it is far off.
constexpr float kLeastOrdinary = 0.22F;
constexpr float kMostOrdinary = 0.55F;
constexpr std::size_t kOrdinaryRank = 2;
constexpr float kMaxRatio = 0.95F;
constexpr Reach kKeypointReach{.cones = 8, .hits = 64, .max_distance = kMostOrdinary};
constexpr std::size_t kVotesKept = 100;
// The first few pictures by their votes are always compared, and more if they are well supported.
constexpr std::size_t kAlwaysCompared = 2;
constexpr std::size_t kMostCompared = 24;
constexpr std::size_t kMostOfAllUses = 200;
// The support of the picture at this rank stands for chance. Well supported is so many times that,
// within these bounds.
constexpr std::size_t kChanceRank = 12;
constexpr double kAboveChance = 1.5;
constexpr double kLeastSupport = 1.0;
constexpr double kSureSupport = 4.0;
// So many of a picture's keypoints also vote as negatives.
constexpr std::size_t kNegatives = 300;

constexpr Reach kRunReach{.cones = 6, .hits = 12, .max_distance = 1};
// The product of two runs' descriptions falls by about this for each unit of distance.
constexpr float kRunUnlikeness = 0.3F;
// Each strip is compared whole with so many.
constexpr std::size_t kStripsCompared = 32;

constexpr Reach kPlotReach{.cones = 4, .hits = 8, .max_distance = 1.2F};
// A vote of a window or a dot falls to 1/e over this distance.
constexpr float kPlotFalloff = 0.12F;
// For each trace, and for a figure's dots, so many figures are compared whole.
constexpr std::size_t kPlotsCompared = 16;

template <class Key>
std::vector<std::pair<double, Key>> Best(const std::map<Key, double>& scores, std::size_t count) {
  std::vector<std::pair<double, Key>> best;
  best.reserve(scores.size());
  for (const auto& [key, score] : scores) best.emplace_back(score, key);
  std::ranges::stable_sort(best, std::greater(), &std::pair<double, Key>::first);
  best.resize(std::min(best.size(), count));
  return best;
}

// How well the best vote for each picture is borne out by the others, the best first.
std::vector<std::pair<double, Place>> Supports(std::span<const Keypoint> own,
                                               std::span<const IndexPart> parts) {
  std::vector<Term> terms;
  for (const Keypoint& keypoint : own) terms.push_back(TermOf(keypoint));
  const auto hits = FindNeighbours(terms, TermKind::kKeypoint, parts, kKeypointReach);
  std::deque<Keypoint> frames;
  std::map<Place, KeypointMatches> votes;
  for (std::size_t i = 0; i < own.size(); ++i) {
    const float ordinary = hits[i].size() > kOrdinaryRank
                               ? std::max(hits[i][kOrdinaryRank].distance, kLeastOrdinary)
                               : kMostOrdinary;
    for (const Hit& hit : hits[i]) {
      if (hit.distance > kMaxRatio * ordinary) break;
      votes[{hit.part, hit.picture}].matches.push_back(
          {&frames.emplace_back(FrameAt(hit.place)), &own[i], hit.distance / ordinary});
    }
  }
  std::map<Place, double> supports;
  for (auto& [place, found] : votes) {
    if (found.matches.size() > 1) Rank(found, kVotesKept);
    supports[place] = std::max<double>(found.support, 1 - found.matches[0].ratio);
  }
  return Best(supports, supports.size());
}

// Returns whether well supported pictures of which every use is wanted were left out.
bool VoteByKeypoints(std::span<const Keypoint> own, std::span<const IndexPart> parts,
                     Candidates& candidates) {
  if (const auto inverted = Supports(Negatives(own, kNegatives), parts);
      !inverted.empty() && inverted[0].first >= kWorthFollowing)
    candidates[inverted[0].second].negative = true;
  const auto ranked = Supports(own, parts);
  const double chance = ranked.size() > kChanceRank ? ranked[kChanceRank].first : 0;
  const double least = std::clamp(kAboveChance * chance, kLeastSupport, kSureSupport);
  for (std::size_t i = 0; i < ranked.size(); ++i) {
    const auto& [support, place] = ranked[i];
    if (i >= kAlwaysCompared && support < least) break;
    if (i >= kMostCompared && !parts[place.first].wants_all) continue;
    if (i >= kMostOfAllUses) return true;
    candidates[place].keypoints = candidates[place].fields = true;
  }
  return false;
}

void VoteByRuns(std::span<const Strip> strips, std::span<const IndexPart> parts,
                Candidates& candidates) {
  for (std::uint32_t own = 0; own < strips.size(); ++own) {
    const std::vector<Run>& runs = strips[own].Runs();
    std::vector<Term> terms;
    for (const Run& run : runs) {
      for (Flip flip = 0; flip < 4; ++flip) terms.push_back(TermOf(run, flip));
    }
    const auto hits = FindNeighbours(terms, TermKind::kRun, parts, kRunReach);
    std::map<std::pair<Place, std::uint32_t>, double> priorities;
    for (std::size_t i = 0; i < hits.size(); ++i) {
      for (const Hit& hit : hits[i]) {
        double& priority = priorities[{{hit.part, hit.picture}, hit.place}];
        priority = std::max<double>(
            priority, PriorityOf(1 - kRunUnlikeness * hit.distance, runs[i / 4].bands));
      }
    }
    for (const auto& [priority, strip] : Best(priorities, kStripsCompared))
      candidates[strip.first].strips.emplace(own, strip.second);
  }
}

// Only the votes of terms with one place, which for windows is their scale, add up.
void VoteByPlot(std::span<const Term> terms, TermKind kind, std::span<const IndexPart> parts,
                Candidates& candidates) {
  const auto hits = FindNeighbours(terms, kind, parts, kPlotReach);
  std::map<std::pair<Place, std::uint32_t>, double> sums;
  std::map<Place, double> scores;
  for (std::size_t i = 0; i < hits.size(); ++i) {
    for (const Hit& hit : hits[i]) {
      const Place place(hit.part, hit.picture);
      const double sum = sums[{place, terms[i].place}] += std::exp(-hit.distance / kPlotFalloff);
      scores[place] = std::max(scores[place], sum);
    }
  }
  for (const auto& [score, place] : Best(scores, kPlotsCompared)) candidates[place].plots = true;
}

}  // namespace

Shortlist LookUp(const Description& picture, std::span<const IndexPart> parts) {
  Candidates candidates;
  Shortlist shortlist{.is_cut = VoteByKeypoints(picture.keypoints, parts, candidates)};
  VoteByRuns(picture.strips, parts, candidates);
  for (const Trace& trace : picture.plots.traces) {
    const DescribedTrace described(trace);
    VoteByPlot(TermsOf(ScaledTrace(described)), TermKind::kTrace, parts, candidates);
  }
  VoteByPlot(TermsOf(picture, TermKind::kDot), TermKind::kDot, parts, candidates);
  std::size_t among = 0;
  for (const IndexPart& part : parts) among += part.count;
  for (auto& [place, votes] : candidates) {
    votes.wants_all = parts[place.first].wants_all;
    // Rounded, so that one more picture seldom changes what is done for the others.
    votes.among = std::bit_floor(among);
    shortlist.candidates.push_back({place.first, place.second, std::move(votes)});
  }
  return shortlist;
}

}  // namespace copymove
