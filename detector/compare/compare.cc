#include "detector/compare/compare.h"

#include <array>

#include "detector/geometry/regions.h"
#include "detector/policy/thresholds.h"

namespace copymove {
namespace {

// Fields follow photos, whose pairs give them further leads.
constexpr std::array kMatchers = {&kPhotoMatcher, &kFieldMatcher, &kBlotMatcher, &kPlotMatcher};

}  // namespace

void Propose(std::span<CandidatePair> pairs) {
  if (pairs.empty()) return;
  for (const Matcher* matcher : kMatchers) matcher->propose(pairs);
}

Comparison Compare(const CandidatePair& pair, const Options& settings, Stages& stages) {
  Comparison comparison;
  for (const Matcher* matcher : kMatchers) {
    if (matcher->verify != nullptr) matcher->verify(pair, settings, stages, comparison);
  }
  comparison.pairs.insert(comparison.pairs.end(), pair.weighed.begin(), pair.weighed.end());
  return comparison;
}

Clone WholeMatch(cv::Size size) {
  const Region all = RegionOf(cv::Rect({}, size));
  return Clone{.group = 1,
               .a = all,
               .b = all,
               .affine = cv::Matx23d::eye(),
               .similarity = 1,
               .evidence = kMostEvidence,
               .reasons = {"For a copy: the two pictures are identical, pixel for pixel."}};
}

}  // namespace copymove
