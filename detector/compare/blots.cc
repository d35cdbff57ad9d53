// Blots: each strip is laid on the likeliest others, and measured over the lanes that agree.
#include <tbb/parallel_for.h>

#include <map>
#include <opencv2/imgproc.hpp>
#include <utility>

#include "detector/blots/strip_search.h"
#include "detector/blots/strips.h"
#include "detector/compare/compare.h"
#include "detector/geometry/regions.h"
#include "detector/verdict/bands.h"
#include "detector/verdict/reasons.h"

namespace copymove {
namespace {

// Lanes that take this share of the overlap's width or height are given all of it.
constexpr double kWholeOverlap = 0.75;
// In pixels: so much membrane is marked round copied bands.
constexpr int kBandMargin = 5;

// A reused strip is marked whole. Within one blot, bare membrane agrees by nature, so only the
// bands are.
cv::Rect Marked(const StripPair& pair) {
  cv::Rect lanes = pair.lanes;
  const cv::Rect& all = pair.overlap;
  if (pair.a == pair.b) {
    const cv::Mat1f values = Blur(ValuesOf(*pair.a)(lanes), 1);
    const std::vector<float> levels = values.reshape(1, 1);
    const cv::Rect bands =
        cv::boundingRect(values < (3 * Quantile(levels, 0.8) + Quantile(levels, 0)) / 4);
    lanes &= Inflate(bands, kBandMargin) + lanes.tl();
  } else if (lanes.width >= kWholeOverlap * all.width) {
    lanes |= cv::Rect(all.x, lanes.y, all.width, 1);
  }
  if (lanes.height >= (pair.a == pair.b ? 0.4 : kWholeOverlap) * all.height)
    lanes |= cv::Rect(lanes.x, all.y, 1, all.height);
  return lanes;
}

// The image's pixels that a box of the strip's covers, within the strip.
Region RegionIn(const Strip& strip, const Warp& to_image, const cv::Rect& box) {
  const cv::Point2d half(0.5, 0.5);
  const cv::Rect mapped(cv::Point(Apply(to_image, cv::Point2d(box.tl()) - half) + half),
                        cv::Point(Apply(to_image, cv::Point2d(box.br()) - half) + half));
  return RegionOf(mapped & strip.box);
}

// With side a in `first`.
WeighedPair ScoreStrips(const StripPair& pair, const Strip& first) {
  const Measurements measurements = Measure(pair);
  const cv::Rect lanes = Marked(pair);
  const Warp to_b = ToImage(*pair.b) * pair.map;
  const Clone clone{.a = RegionIn(*pair.a, ToImage(*pair.a), lanes),
                    .b = RegionIn(*pair.b, to_b, lanes),
                    .affine = TopRows(to_b * ToImage(*pair.a).inv()),
                    .similarity = 1 - pair.mismatch,
                    .evidence = Predict(kBlotModel, measurements).evidence,
                    .reasons = BandReasons(measurements),
                    .inverted = pair.a->light_bands != pair.b->light_bands};
  return {pair.a == &first ? clone : Reversed(clone), pair};
}

using StripFinds = std::vector<std::pair<CandidatePair*, WeighedPair>>;

// Only the likeliest strips are tried, so where every use is wanted, those that matched make room
// for another round.
StripFinds FindsOfStrip(std::uint32_t number, std::span<CandidatePair> pairs) {
  const Strip& strip = pairs[0].later.description->strips[number];
  std::vector<const Strip*> others;
  std::map<const Strip*, CandidatePair*> owners;
  for (CandidatePair& pair : pairs) {
    const std::vector<Strip>& strips = pair.earlier.description->strips;
    for (std::uint32_t i = 0; i < (pair.IsOnePicture() ? number + 1 : strips.size()); ++i) {
      if (!pair.votes || pair.votes->strips.contains({number, i}))
        owners[others.emplace_back(&strips[i])] = &pair;
    }
  }
  StripFinds finds;
  for (bool again = !others.empty(); std::exchange(again, false);) {
    for (const StripPair& aligned : MatchStrip(strip, others)) {
      const Strip* other = aligned.a == &strip ? aligned.b : aligned.a;
      CandidatePair* pair = owners.at(other);
      finds.emplace_back(pair, ScoreStrips(aligned, pair->IsOnePicture() ? *aligned.a : *other));
      std::erase(others, other);
      again = again || (pair->votes && pair->votes->wants_all &&
                        finds.back().second.clone.evidence >= kDefaultMinEvidence);
    }
  }
  return finds;
}

void ProposeBlots(std::span<CandidatePair> pairs) {
  std::vector<StripFinds> finds(pairs[0].later.description->strips.size());
  tbb::parallel_for(std::size_t{0}, finds.size(),
                    [&](std::size_t i) { finds[i] = FindsOfStrip(i, pairs); });
  for (StripFinds& some : finds) {
    for (auto& [pair, found] : some) pair->weighed.push_back(std::move(found));
  }
}

}  // namespace

const Matcher kBlotMatcher{ProposeBlots, nullptr};

}  // namespace copymove
