#include "detector/growth/outline.h"

#include <opencv2/imgproc.hpp>
#include <span>

namespace copymove {
namespace {

// In pixels: a smaller speck or hole is chance.
constexpr int kSpeck = 40;
// Scores that pixels which cannot tell stay above: on average in a hole, and singly in a bay.
constexpr double kSureDisagreement = -0.35;
constexpr double kBayDisagreement = -0.45;

// Small holes are pixels that could not tell, or chance. A large one is something that differs.
void FillHoles(Region& region, const Overlay& overlay, const Agreement& agreement) {
  const cv::Rect frame = Inflate(region.box, 1);
  const std::vector<Region> gaps = ConnectedRegions(~MaskIn(region, frame), 0);
  const int small = agreement.exact ? kSpeck : region.area / 20;
  for (const Region& hole : std::span(gaps).subspan(1)) {
    const cv::Rect box = hole.box + frame.tl() - overlay.frame.tl();
    if (hole.area < small || cv::mean(agreement.score(box), hole.mask)[0] > kSureDisagreement) {
      Paint(hole, region.mask, {1, 1});
    }
  }
  region = RegionOf(region.mask & overlay.valid(region.box - overlay.frame.tl()), region.box.tl());
}

// The parts of `mask`, which covers the overlay, that touch the region.
Region Touching(cv::Mat1b mask, const Region& region, const Overlay& overlay,
                const Agreement& agreement) {
  cv::morphologyEx(mask, mask, cv::MORPH_OPEN, DiscOf(agreement.exact ? 1 : 2));
  Region joined;
  for (Region& part : ConnectedRegions(mask, kSpeck)) {
    part.box += overlay.frame.tl();
    if (SharedArea(part, region) == 0) continue;
    FillHoles(part, overlay, agreement);
    joined = joined.area == 0 ? part : Union(joined, part);
  }
  return joined;
}

}  // namespace

Region Extend(const Region& region, const Overlay& overlay, const Agreement& agreement) {
  return Touching(agreement.score > 0, region, overlay, agreement);
}

Region Complete(const Region& region, const Overlay& overlay, const Agreement& agreement) {
  const cv::Mat1b bays = HullIn(region, overlay.frame) & (agreement.score > kBayDisagreement);
  return Touching(bays | MaskIn(region, overlay.frame), region, overlay, agreement);
}

}  // namespace copymove
