#include "detector/candidates.h"

#include <tbb/parallel_for.h>

#include <algorithm>

#include "detector/geometry/regions.h"
#include "detector/verdict/reasons.h"
#include "detector/verdict/surroundings.h"

namespace copymove {
namespace {

// No more look-alikes are listed than a reader would look at.
constexpr std::size_t kMaxLookAlikes = 24;

Candidate Judge(const AlignedPair& pair) {
  Candidate candidate{pair, Measure(pair)};
  const Weighing weighing = Weigh(candidate.measurements);
  candidate.evidence = weighing.evidence;
  candidate.reasons = Reasons(weighing, candidate.measurements);
  if (candidate.evidence < kListedEvidence) return candidate;
  if (const auto why = DeliberateRepeat(pair, candidate.measurements)) {
    // The match is real, but says nothing about copying: it is listed, and last.
    candidate.deliberate = true;
    candidate.evidence = kListedEvidence;
    candidate.reasons.insert(candidate.reasons.begin(), *why);
  }
  return candidate;
}

Pair Listed(const Candidate& candidate) {
  AlignedPair found = candidate.pair;
  if (!KeepsGrid(found.link.warp)) {
    // Resampling sees outside a copy a pixel sooner, so its agreement ends that much short.
    found.a = Dilate(found.a, 1, found.link.a->size());
    found.b = Transform(found.a, found.link.warp, found.link.b->size());
  }
  if (candidate.evidence >= kListedEvidence) ExtendToPanels(found);
  const Pair pair{found.a, found.b, Tangent(found.link.warp, CentreOf(found.a)), candidate.evidence,
                  candidate.reasons};
  return found.link.reversed ? Reversed(pair) : pair;
}

// Whether a stronger pair has already said what this one would.
bool IsCovered(const Pair& pair, const std::vector<Pair>& stronger, bool one_scene) {
  const auto within = [](const Region& part, const Region& whole) {
    return 2 * SharedArea(part, whole) > part.area;
  };
  return std::ranges::any_of(stronger, [&](const Pair& other) {
    return (within(pair.a, other.a) && within(pair.b, other.b)) ||
           (one_scene && within(pair.a, other.b) && within(pair.b, other.a));
  });
}

}  // namespace

Candidates Judge(const Grown& grown) {
  Candidates candidates{std::vector<Candidate>(grown.pairs.size()), grown.growth.cut_short};
  tbb::parallel_for(std::size_t{0}, grown.pairs.size(),
                    [&](std::size_t i) { candidates.pairs[i] = Judge(grown.pairs[i]); });
  return candidates;
}

Findings Decide(const Candidates& candidates, const Options& settings) {
  std::vector<const Candidate*> order;
  order.reserve(candidates.pairs.size());
  for (const Candidate& candidate : candidates.pairs) order.push_back(&candidate);
  std::ranges::stable_sort(order, std::greater(), &Candidate::evidence);
  const double line = settings.min_evidence.value();
  // A pair just under the line is always shown.
  const double listed = std::min(kListedEvidence, line - 0.5);
  Findings findings;
  for (const Candidate* candidate : order) {
    if (candidate->evidence < listed) break;
    const Pair pair = Listed(*candidate);
    const bool one_scene = candidate->pair.link.IsWithinOneScene();
    if (candidate->evidence >= line) {
      findings.copies.push_back(pair);
    } else if (findings.look_alikes.size() < kMaxLookAlikes &&
               !IsCovered(pair, findings.copies, one_scene) &&
               !IsCovered(pair, findings.look_alikes, one_scene)) {
      findings.look_alikes.push_back(pair);
    }
  }
  if (candidates.cut_short) {
    findings.warnings.emplace_back(
        "too many repeats to check and list them all: the strongest were checked, and the mask may "
        "be incomplete");
  }
  return findings;
}

}  // namespace copymove
