#include "detector/candidates.h"

#include <tbb/parallel_for_each.h>

#include <algorithm>

#include "detector/geometry/regions.h"
#include "detector/growth/queue.h"
#include "detector/verdict/reasons.h"
#include "detector/verdict/surroundings.h"

namespace copymove {
namespace {

// Hypotheses are grown in waves of a fixed size, so that the results do not depend on the number of
// threads.
constexpr std::size_t kWaveSize = 8;
// Budgets: of hypotheses that come to nothing, of the pixels compared for them, and for all.
constexpr double kFruitlessTrials = 32;
constexpr double kFruitlessWork = 3e6;
constexpr double kWork = 40e6;
// No more look-alikes are listed than a reader would look at.
constexpr std::size_t kMaxLookAlikes = 24;

struct Trial {
  const Hypothesis* hypothesis;
  Growth growth;
  std::optional<Candidate> candidate;
};

bool IsLargeAndFar(const AlignedPair& pair, const Options& settings) {
  const cv::Point2d centre = CentreOf(pair.a);
  return std::min(pair.a.area, pair.b.area) >= settings.min_area.value() &&
         (!pair.link.IsWithinOneScene() ||
          cv::norm(Apply(pair.link.warp, centre) - centre) >= settings.min_distance.value());
}

Candidate Judge(const AlignedPair& pair, std::span<const Hypothesis> hypotheses) {
  Candidate candidate{pair, Measure(pair, hypotheses)};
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

Candidates GrowAndWeigh(std::span<const Hypothesis> hypotheses, const Options& settings,
                        double effort) {
  Queue waiting = ByPromise(hypotheses);
  double trials_left = effort * kFruitlessTrials;
  double fruitless_left = effort * kFruitlessWork;
  double work_left = std::max(effort, 1.0) * kWork;
  std::size_t copies = 0;
  Candidates candidates;
  while (!waiting.empty() && trials_left > 0 && fruitless_left > 0) {
    if (settings.stop.stop_requested()) throw Cancelled();
    if (work_left <= 0 || copies >= kMaxPairs) {
      candidates.cut_short = true;
      break;
    }
    std::vector<Trial> wave;
    for (const Hypothesis* hypothesis :
         TakeDistinct(waiting, std::min<std::size_t>(kWaveSize, cvCeil(trials_left))))
      wave.push_back({hypothesis});
    tbb::parallel_for_each(wave, [&](Trial& trial) {
      trial.growth = Grow(*trial.hypothesis);
      const std::optional<AlignedPair>& pair = trial.growth.pair;
      if (pair && IsLargeAndFar(*pair, settings)) trial.candidate = Judge(*pair, hypotheses);
    });
    for (Trial& trial : wave) {
      const auto work = static_cast<double>(trial.growth.work);
      work_left -= work;
      // The fixed line, so that --min-evidence sorts the same pairs and does not change the search.
      if (trial.candidate && trial.candidate->evidence >= kDefaultMinEvidence) {
        ++copies;
      } else {
        fruitless_left -= work;
        --trials_left;
      }
      if (!trial.growth.pair) continue;
      std::erase_if(waiting,
                    [&](const Hypothesis* other) { return Explains(*trial.growth.pair, *other); });
      if (trial.candidate) candidates.pairs.push_back(std::move(*trial.candidate));
    }
  }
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
