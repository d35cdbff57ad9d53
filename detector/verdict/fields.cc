#include "detector/verdict/fields.h"

#include <algorithm>
#include <cmath>
#include <opencv2/core/utility.hpp>

#include "detector/geometry/regions.h"
#include "detector/policy/thresholds.h"

namespace copymove {
namespace {

// So many standard errors give the default evidence, and each doubling adds the second.
// docs/fitting.md says how they were set.
constexpr double kErrorsOfDefault = 3.8;
constexpr double kPerDoubling = 1.6;
// Gels of like samples agree lane for lane, so this much is taken off.
constexpr double kLikeLanes = 1;
// Shared grain is evidence of its own, so the errors count for the first where none is shared, and
// for the second where all is.
constexpr double kWithOwnNoise = 0.8;
constexpr double kWithSameNoise = 1.3;

}  // namespace

double EvidenceOf(const FieldPair& pair) {
  const double errors =
      pair.agreement.errors * std::lerp(kWithOwnNoise, kWithSameNoise, std::max(pair.noise, 0.0));
  const double doublings = std::log2(std::max(errors, 1e-3) / kErrorsOfDefault);
  const bool are_blots =
      pair.link.a->IsBlot(pair.link.panel_a) || pair.link.b->IsBlot(pair.link.panel_b);
  return std::min(kDefaultMinEvidence + kPerDoubling * doublings - (are_blots ? kLikeLanes : 0),
                  kMostEvidence);
}

Clone ScoreFields(const FieldPair& pair) {
  const PanelLink& link = pair.link;
  const TileAgreement& agreement = pair.agreement;
  Clone clone{.a = SharedRegion(link),
              .b = SharedRegion(link.Reversed()),
              .affine = TopRows(link.map),
              .evidence = EvidenceOf(pair)};
  const bool is_one_exposure = pair.noise >= kSameNoise;
  clone.reasons = {
      cv::format("For a copy: the two panels show the same %s. Over their whole overlap, which is "
                 "%d %% of one and %d %% of the other, %d tiles of detail have a median "
                 "correlation of %.2f.",
                 is_one_exposure ? "pixels" : "field",
                 cvRound(100.0 * clone.a.area / link.panel_a.area()),
                 cvRound(100.0 * clone.b.area / link.panel_b.area()), agreement.tiles,
                 std::floor(100 * agreement.correlation) / 100),
      cv::format(is_one_exposure
                     ? "For a copy: even their finest grain agrees (correlation %.2f)."
                     : "Note: their finest grain agrees less (correlation %.2f). They may be two "
                       "exposures of one specimen, or one that was resized or compressed.",
                 std::floor(100 * pair.noise) / 100)};
  if (pair.is_covered)
    clone.reasons.emplace_back(
        "Note: one side has strong detail over much of it that the other lacks, as a watermark "
        "is. Only the tiles that are clear of it were counted.");
  return clone;
}

}  // namespace copymove
