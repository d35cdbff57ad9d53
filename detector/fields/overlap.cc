#include "detector/fields/overlap.h"

#include <algorithm>
#include <cmath>
#include <opencv2/imgproc.hpp>

#include "detector/fields/ink.h"
#include "detector/geometry/regions.h"
#include "detector/growth/alignment.h"
#include "detector/image/filters.h"

namespace copymove {
namespace {

// In pixels of the frame: a narrower overlap is none.
constexpr int kLeastOverlapSide = 10;

// The sides are lined up at each size in turn, and must then correlate so well.
struct Refinement {
  double pixels;
  double least_correlation;
};
constexpr std::array<Refinement, 2> kRefinements = {{{80 * 80, 0.3}, {200 * 200, 0.15}}};

cv::Size Scaled(cv::Size size, double across, double down) {
  return {std::max(cvRound(size.width * across), 1), std::max(cvRound(size.height * down), 1)};
}

}  // namespace

PanelLink LinkOf(const Clone& pair, const Scene& first, const Scene& second) {
  return {&first, &second, first.PanelAt(CentreOf(pair.a)), second.PanelAt(CentreOf(pair.b)),
          pair.affine};
}

std::optional<PanelOverlap> OverlapOf(const PanelLink& link, double pixels) {
  const cv::Rect inside_b = InsideOf(link.panel_b);
  const cv::Rect in_a = InsideOf(link.panel_a) & Transform(inside_b, link.map.inv());
  const cv::Rect in_b = inside_b & Transform(in_a, link.map);
  if (in_a.empty() || in_b.empty()) return std::nullopt;
  const Warp& m = link.map;
  const double across = std::min(1.0, std::hypot(m(0, 0), m(1, 0)));
  const double down = std::min(1.0, std::hypot(m(0, 1), m(1, 1)));
  const double zoom = std::min(1.0, std::sqrt(pixels / (in_a.area() * across * down)));
  const cv::Size size = Scaled(in_a.size(), zoom * across, zoom * down);
  if (std::min(size.width, size.height) < kLeastOverlapSide) return std::nullopt;
  PanelOverlap overlap{BoxOnBox({{}, size}, in_a), BrightnessOf(*link.a, in_a, size)};
  // Side b is first reduced to the frame's scale, so that its detail does not alias.
  const Warp from_b = (m * overlap.to_image).inv();
  const cv::Size reduced =
      Scaled(in_b.size(), std::min(1.0, std::hypot(from_b(0, 0), from_b(1, 0))),
             std::min(1.0, std::hypot(from_b(0, 1), from_b(1, 1))));
  const cv::Mat1f b = BrightnessOf(*link.b, in_b, reduced);
  const Warp to_reduced = Tangent(BoxOnBox(in_b, {{}, reduced}) * m * overlap.to_image, {});
  overlap.b = Resample(b, to_reduced, size, cv::INTER_CUBIC, cv::BORDER_REPLICATE);
  const cv::Mat1b clear = Resample(~MarksOf(*link.b, in_b, reduced), to_reduced, size,
                                   cv::INTER_NEAREST, cv::BORDER_CONSTANT);
  const cv::Mat1b marks = ~clear | MarksOf(*link.a, in_a, size);
  overlap.valid = ~Widened(marks, 1);
  overlap.a = Unmarked(overlap.a, marks);
  overlap.b = Unmarked(overlap.b, marks);
  return overlap;
}

std::optional<PanelLink> Refined(PanelLink link) {
  constexpr int kSteps = 10;
  constexpr std::size_t kPoints = 2500;
  constexpr int kWindow = 21;
  for (const auto& [pixels, least_correlation] : kRefinements) {
    const std::optional<PanelOverlap> overlap = OverlapOf(link, pixels);
    if (!overlap) return std::nullopt;
    const Alignment aligned =
        Align(Evened(Texture(overlap->a), kWindow), Evened(Texture(overlap->b), kWindow),
              SamplePoints(overlap->valid, kPoints), Warp(), kSteps);
    if (aligned.correlation < least_correlation) return std::nullopt;
    link.map = Tangent(link.map * overlap->to_image * aligned.warp * overlap->to_image.inv(), {});
  }
  return link;
}

Region SharedRegion(const PanelLink& link) {
  const cv::Rect box = link.panel_a & Transform(link.panel_b, link.map.inv());
  if (box.empty()) return {};
  return RegionOf(Resample(cv::Mat1b(link.panel_b.size(), 255),
                           Shift(-link.panel_b.tl()) * link.map * Shift(box.tl()), box.size(),
                           cv::INTER_NEAREST, cv::BORDER_CONSTANT),
                  box.tl());
}

}  // namespace copymove
