#include "detector/verdict/verdict.h"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <opencv2/imgproc.hpp>

#include "detector/blots/strips.h"
#include "detector/geometry/regions.h"
#include "detector/verdict/bands.h"
#include "detector/verdict/expected.h"
#include "detector/verdict/reasons.h"
#include "detector/verdict/surroundings.h"

namespace copymove {
namespace {

// No more look-alikes are listed than a reader would look at.
constexpr std::size_t kMaxLookAlikes = 24;
// Lanes that take this share of the overlap's width or height are given all of it.
constexpr double kWholeOverlap = 0.75;
// In pixels: so much membrane is marked round copied bands.
constexpr int kBandMargin = 5;

Clone Judge(AlignedPair pair) {
  const Measurements measurements = Measure(pair);
  const Prediction prediction = Predict(kPhotoModel, measurements);
  Clone clone{.evidence = prediction.evidence, .reasons = Reasons(prediction, measurements)};
  if (!KeepsGrid(pair.link.warp)) {
    // Resampling sees outside a copy a pixel sooner, so its agreement ends that much short.
    pair.a = Dilate(pair.a, 1, pair.link.a->size());
    pair.b = Transform(pair.a, pair.link.warp, pair.link.b->size());
  }
  if (prediction.evidence >= kListedEvidence) {
    Excuse(ExpectedRepeat(pair), clone);
    ExtendToPanels(pair);
  }
  clone.inverted = pair.link.inverted;
  clone.a = pair.a;
  clone.b = pair.b;
  clone.affine = TopRows(Tangent(pair.link.warp, CentreOf(pair.a)));
  return pair.link.reversed ? Reversed(clone) : clone;
}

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

}  // namespace

std::vector<Clone> Judge(std::span<const AlignedPair> pairs) {
  std::vector<Clone> clones(pairs.size());
  tbb::parallel_for(std::size_t{0}, pairs.size(),
                    [&](std::size_t i) { clones[i] = Judge(pairs[i]); });
  return clones;
}

Clone Judge(const StripPair& pair) {
  const Measurements measurements = Measure(pair);
  const Prediction prediction = Predict(kBlotModel, measurements);
  const cv::Rect lanes = Marked(pair);
  const Warp to_b = ToImage(*pair.b) * pair.map;
  Clone clone{.a = RegionIn(*pair.a, ToImage(*pair.a), lanes),
              .b = RegionIn(*pair.b, to_b, lanes),
              .affine = TopRows(to_b * ToImage(*pair.a).inv()),
              .similarity = 1 - pair.mismatch,
              .evidence = prediction.evidence,
              .reasons = BandReasons(measurements),
              .inverted = pair.a->light_bands != pair.b->light_bands};
  Excuse(ExpectedRepeat(pair), clone);
  return clone;
}

std::vector<Clone> Judge(std::span<const StripPair> pairs, std::span<const Strip> first) {
  std::vector<Clone> clones(pairs.size());
  tbb::parallel_for(std::size_t{0}, pairs.size(), [&](std::size_t i) {
    const bool is_first =
        std::ranges::any_of(first, [&](const Strip& strip) { return &strip == pairs[i].a; });
    clones[i] = is_first ? Judge(pairs[i]) : Reversed(Judge(pairs[i]));
  });
  return clones;
}

Findings Decide(std::vector<Clone> regions, const std::vector<Clone>& aligned, bool one_image,
                const Options& settings) {
  const double threshold = settings.min_evidence.value();
  const auto is_copy = [&](const Clone& pair) {
    return pair.evidence >= threshold && pair.expected.empty();
  };
  std::vector<Clone> pairs = aligned;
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
  for (const Clone& pair : pairs) {
    // A pair just under the threshold is always shown.
    if (pair.evidence < std::min(kListedEvidence, threshold - 0.5) ||
        findings.look_alikes.size() == kMaxLookAlikes)
      break;
    if (!is_copy(pair) && !IsCovered(pair, findings.copies, one_image) &&
        !IsCovered(pair, findings.look_alikes, one_image))
      findings.look_alikes.push_back(pair);
  }
  return findings;
}

void WarnIfCutShort(const Grown& grown, std::vector<std::string>& warnings) {
  if (!grown.growth.cut_short) return;
  warnings.emplace_back(
      "too many repeats to check and list them all: the strongest were checked, and the mask may "
      "be incomplete");
}

}  // namespace copymove
