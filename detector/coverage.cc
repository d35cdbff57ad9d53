#include "detector/coverage.h"

#include <algorithm>
#include <opencv2/imgproc.hpp>
#include <set>

#include "detector/geometry/regions.h"
#include "detector/image/filters.h"
#include "detector/image/planes.h"
#include "detector/image/scene.h"

namespace copymove {

cv::Mat1b MaskOf(const std::vector<Clone>& clones, std::initializer_list<Region Clone::*> sides,
                 const Scene& scene) {
  cv::Mat1b mask = LargePlane<std::uint8_t>(scene.size()) = 0;
  for (const Clone& clone : clones) {
    for (const auto side : sides) {
      const Region& region = clone.*side;
      mask(region.box).setTo(255, region.mask & (scene.layers[0].kinds(region.box) != kIgnored));
    }
  }
  return mask;
}

void MarkFills(const std::vector<Clone>& clones, const Scene& scene, const cv::Mat1b& mask) {
  // A fill has at least so many pieces, with gaps of at most so many pixels between them.
  constexpr int kLeastPieces = 4;
  constexpr int kGap = 24;
  // They cover at least this share of it.
  constexpr double kPacked = 0.4;
  if (std::ssize(clones) < kLeastPieces) return;
  for (const Region& pack : ConnectedRegions(Widened(mask, kGap / 2), 0)) {
    std::set<int> groups;
    Region pieces;
    for (const Clone& clone : clones) {
      for (const Region* side : {&clone.a, &clone.b}) {
        if (SharedArea(*side, pack) < side->area) continue;
        groups.insert(clone.group);
        pieces = pieces.area == 0 ? *side : Union(pieces, *side);
      }
    }
    if (std::ssize(groups) < kLeastPieces) continue;
    const cv::Mat1b hull = HullIn(pieces, pieces.box);
    cv::Mat1b closed;
    cv::morphologyEx(pieces.mask, closed, cv::MORPH_CLOSE,
                     cv::Mat1b(2 * kGap + 1, 2 * kGap + 1, 1));
    closed &= hull & (scene.layers[0].kinds(pieces.box) != kIgnored);
    if (pieces.area >= kPacked * cv::countNonZero(closed)) mask(pieces.box) |= closed;
  }
}

cv::Mat1b SetAside(const DescribedPicture& picture) {
  const Plots& plots = picture.description->plots;
  cv::Mat1b aside = picture.scene->layers[0].kinds == kDrawn;
  for (const Strip& strip : picture.description->strips) aside(strip.box) = 0;
  const auto clear = [&](cv::Point2f place, float reach) {
    cv::circle(aside, place, cvCeil(reach), 0, cv::FILLED);
  };
  for (const Trace& trace : plots.traces) {
    for (int x = 0; x < std::ssize(trace.noise); ++x) {
      if (trace.noise[x] != 0)
        clear({static_cast<float>(trace.left + x), trace.level[x]}, trace.reach);
    }
  }
  for (const cv::Point2f& dot : plots.dots) clear(dot, 4);
  return aside;
}

void WarnIfBlind(const cv::Mat1b& kinds, Findings& findings) {
  if (kinds.empty() || cv::countNonZero(kinds) < static_cast<int>(kinds.total())) return;
  findings.searched = false;
  findings.warnings.emplace_back(
      std::ranges::count(kinds, kDrawn) > 0
          ? "nothing could be searched: all of the image was set aside as page, lettering or "
            "drawing"
          : "nothing could be searched: every pixel is transparent, ignored or without data");
}

}  // namespace copymove
