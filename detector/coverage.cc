#include "detector/coverage.h"

#include <copymove/internal/planes.h>

#include <algorithm>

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

cv::Mat1b SetAside(const Scene& scene, std::span<const Strip> strips) {
  cv::Mat1b aside = scene.layers[0].kinds == kDrawn;
  for (const Strip& strip : strips) aside(strip.box) = 0;
  return aside;
}

void WarnIfBlind(const cv::Mat1b& kinds, std::vector<std::string>& warnings) {
  if (kinds.empty() || cv::countNonZero(kinds) < static_cast<int>(kinds.total())) return;
  warnings.emplace_back(
      std::ranges::count(kinds, kDrawn) > 0
          ? "no pixel was evidence: all of the image was set aside as page, lettering or drawing"
          : "no pixel was evidence: every one is transparent, ignored or without data");
}

}  // namespace copymove
