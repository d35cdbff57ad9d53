// Photos: seeds from a whole search or from an index's keypoints, grown and measured on the pixels.
#include <tbb/parallel_for.h>

#include <algorithm>
#include <cmath>

#include "detector/compare/compare.h"
#include "detector/geometry/regions.h"
#include "detector/verdict/reasons.h"
#include "detector/verdict/surroundings.h"

namespace copymove {
namespace {

// Only a picture's best candidate can be firm, since figures of one layout all support each other a
// little. The best that chance gives rises with the logarithm of the number of pictures.
double FirmSupport(std::size_t among) {
  constexpr double kAmongFew = 2.4;
  constexpr double kFew = 400;
  return kAmongFew * std::max(1.0, std::log1p(among) / std::log(kFew));
}

void ProposePhotos(std::span<CandidatePair> pairs) {
  for (CandidatePair& pair : pairs) {
    if (!pair.votes) continue;
    const std::vector<Keypoint>& earlier = pair.earlier.description->keypoints;
    const std::vector<Keypoint>& later = pair.later.description->keypoints;
    if (pair.votes->keypoints) pair.keypoints = MatchKeypoints(earlier, later);
    if (pair.keypoints.support < kWorthFollowing) pair.keypoints = {};
    if (!pair.votes->negative) continue;
    KeypointMatches inverted = MatchNegatives(earlier, later);
    if (inverted.support > pair.keypoints.support) pair.keypoints = std::move(inverted);
  }
  CandidatePair& best = *std::ranges::max_element(
      pairs, {}, [](const CandidatePair& pair) { return pair.keypoints.support; });
  best.is_firm = best.votes && best.keypoints.support >= FirmSupport(best.votes->among);
}

WeighedPair ScoreRegions(AlignedPair pair) {
  const Measurements measurements = Measure(pair);
  const Prediction prediction = Predict(kPhotoModel, measurements);
  if (!KeepsGrid(pair.link.warp)) {
    // Resampling sees outside a copy a pixel sooner, so its agreement ends that much short.
    pair.a = Dilate(pair.a, 1, pair.link.a->size());
    pair.b = Transform(pair.a, pair.link.warp, pair.link.b->size());
  }
  AlignedPair marked = pair;
  if (prediction.evidence >= kListedEvidence) {
    ExtendToBlanks(marked);
    ExtendToPanels(marked);
  }
  const Clone clone{.a = marked.a,
                    .b = marked.b,
                    .affine = TopRows(Tangent(pair.link.warp, CentreOf(marked.a))),
                    .evidence = prediction.evidence,
                    .reasons = Reasons(prediction, measurements),
                    .inverted = pair.link.inverted};
  return {pair.link.reversed ? Reversed(clone) : clone, pair, measurements["detail.mismatch"]};
}

void VerifyPhotos(const CandidatePair& pair, const Options& settings, Stages& stages,
                  Comparison& comparison) {
  if (pair.votes && pair.keypoints.matches.empty()) return;
  const Scene& earlier = *pair.earlier.scene;
  const Scene& later = *pair.later.scene;
  std::vector<WeighedPair> found;
  const auto score = [&](Grown grown) {
    found.resize(grown.pairs.size());
    tbb::parallel_for(std::size_t{0}, found.size(),
                      [&](std::size_t i) { found[i] = ScoreRegions(grown.pairs[i]); });
    comparison.statistics = grown.growth;
    comparison.channels = std::move(grown.channels);
  };
  // The default, so that --min-evidence sorts the same pairs and does not change the search.
  const auto is_copy = [](const WeighedPair& one) {
    return one.clone.evidence >= kDefaultMinEvidence;
  };
  const bool is_led = pair.votes && settings.preset != Preset::kThorough;
  if (is_led) score(GrowKeypoints(pair.keypoints, earlier, later, settings));
  if (!is_led || (pair.is_firm && std::ranges::none_of(found, is_copy) &&
                  std::ranges::none_of(pair.weighed, is_copy)))
    score(SearchAndGrow(earlier, later, settings, stages, pair.focus));
  std::ranges::move(found, std::back_inserter(comparison.pairs));
}

}  // namespace

const Matcher kPhotoMatcher{ProposePhotos, VerifyPhotos};

}  // namespace copymove
