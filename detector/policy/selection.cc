// Which of one comparison's pairs are copies, and which look-alikes.
#include <algorithm>
#include <array>

#include "detector/geometry/regions.h"
#include "detector/policy/groups.h"
#include "detector/policy/intent.h"
#include "detector/policy/not_data.h"
#include "detector/policy/policy.h"
#include "detector/policy/support.h"
#include "detector/policy/thresholds.h"

namespace copymove {
namespace {

// Whether one of the others has already said what this one would.
bool IsCovered(const Clone& pair, const std::vector<Clone>& others, bool one_image) {
  const auto within = [](const Region& part, const Region& whole) {
    return 2 * SharedArea(part, whole) > part.area;
  };
  return std::ranges::any_of(others, [&](const Clone& other) {
    return (within(pair.a, other.a) && within(pair.b, other.b)) ||
           (one_image && within(pair.a, other.b) && within(pair.b, other.a));
  });
}

// Two copies of one picture also match by any clone that it holds. That says nothing new, and its
// map must not stand for theirs.
void DropInner(std::vector<Clone>& copies, std::vector<Clone>& all) {
  const std::vector<Clone> found = copies;
  const auto is_inner = [&](const Clone& pair) {
    return std::ranges::any_of(found, [&](const Clone& outer) {
      return outer.a.area > 2 * pair.a.area && IsCovered(pair, {outer}, false);
    });
  };
  std::erase_if(copies, is_inner);
  std::erase_if(all, is_inner);
}

// A pair of fields, strips or plots is preferred to one of `regions` that says the same.
Findings ApplyThreshold(std::vector<Clone> regions, std::vector<Clone> pairs, bool one_image,
                        const Options& settings) {
  const double threshold = settings.min_evidence.value();
  const auto is_copy = [&](const Clone& pair) {
    return pair.evidence >= threshold && pair.expected.empty();
  };
  std::erase_if(pairs, [&](const Clone& pair) {
    const cv::Point2d centre = CentreOf(pair.a);
    return std::min(pair.a.area, pair.b.area) < std::max(settings.min_area.value(), 1) ||
           (one_image && Displacement(pair.affine, centre) < settings.min_distance.value());
  });
  Findings findings;
  std::ranges::stable_sort(pairs, std::greater(), &Clone::evidence);
  for (const Clone& pair : pairs) {
    if (is_copy(pair) && !IsCovered(pair, findings.copies, one_image))
      findings.copies.push_back(pair);
  }
  std::erase_if(regions,
                [&](const Clone& pair) { return IsCovered(pair, findings.copies, one_image); });
  std::ranges::copy_if(regions, std::back_inserter(findings.copies), is_copy);
  if (!one_image) DropInner(findings.copies, regions);
  pairs.insert(pairs.end(), regions.begin(), regions.end());
  std::ranges::stable_sort(pairs, std::greater(), &Clone::evidence);
  std::array<std::size_t, 2> room = {kMaxLookAlikes, kMaxPairs};  // For near misses, and repeats.
  for (const Clone& pair : pairs) {
    // A pair just under the threshold is always shown.
    if (pair.evidence < std::min(kListedEvidence, threshold - kAlwaysListed)) break;
    std::size_t& left = room[pair.expected.empty() ? 0 : 1];
    if (left == 0 || is_copy(pair) || IsCovered(pair, findings.copies, one_image) ||
        IsCovered(pair, findings.look_alikes, one_image))
      continue;
    findings.look_alikes.push_back(pair);
    --left;
  }
  return findings;
}

}  // namespace

void Review(const CandidatePair& pictures, std::vector<WeighedPair>& pairs) {
  DiscountWhatIsNotData(pictures, pairs);
  MarkIntentional(pictures, pairs);
  DropOvergrown(pairs, pictures.IsOnePicture());
  AddSupport(pairs);
}

Findings Select(const CandidatePair& pictures, Comparison comparison, const Options& settings) {
  Review(pictures, comparison.pairs);
  std::vector<Clone> regions;
  std::vector<Clone> others;
  for (WeighedPair& pair : comparison.pairs)
    (std::holds_alternative<AlignedPair>(pair.aligned) ? regions : others)
        .push_back(std::move(pair.clone));
  const bool one_image = pictures.IsOnePicture();
  Findings findings = ApplyThreshold(std::move(regions), std::move(others), one_image, settings);
  const auto grey = [&](const DescribedPicture& picture) {
    return pictures.NeedsScenes() ? picture.scene->layers[0].grey : cv::Mat1f();
  };
  for (std::vector<Clone>* list : {&findings.copies, &findings.look_alikes})
    *list = GroupPairs(std::move(*list), grey(pictures.earlier), grey(pictures.later), one_image);
  if (comparison.statistics.cut_short)
    findings.warnings.emplace_back(
        "too many repeats to check and list them all: the strongest were checked, and the mask may "
        "be incomplete");
  const auto warn_if_blind = [&](const DescribedPicture& picture) {
    if (picture.description->strips.empty() && picture.description->plots.IsEmpty())
      WarnIfBlind(picture.scene->layers[0].kinds, findings);
  };
  if (!pictures.votes) warn_if_blind(pictures.earlier);
  if (!pictures.votes && !one_image) warn_if_blind(pictures.later);
  return findings;
}

Findings FindShared(CandidatePair pictures, const Options& settings, Stages& stages) {
  Propose({&pictures, 1});
  stages.Spent(&StageSeconds::blots_and_plots);
  Findings findings = Select(pictures, Compare(pictures, settings, stages), settings);
  stages.Spent(&StageSeconds::verdict);
  return findings;
}

}  // namespace copymove
