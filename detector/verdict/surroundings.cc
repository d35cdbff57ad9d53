#include "detector/verdict/surroundings.h"

#include <opencv2/imgproc.hpp>

#include "detector/geometry/regions.h"
#include "detector/verdict/aligned_patch.h"

namespace copymove {
namespace {

// The overlap is compared in the finest layer where it has at most so many pixels.
constexpr int kLargestOverlap = 130 * 130;
// In pixels: how far the surroundings reach within one panel, and the most across two.
constexpr int kNear = 64;
constexpr int kFar = 600;
// A place contradicts the map if its difference is this share of what it shows, and shows at least
// the second, in squared grey levels.
constexpr float kContradiction = 0.5F;
constexpr float kVisible = 1;
// An overlap is whole up to this share of contradiction, and from this correlation.
constexpr double kMaxContradicted = 0.02;
constexpr double kMinCorrelation = 0.85;

// In grey levels: white from here up shows nothing.
constexpr float kBurntOut = 248;
// In pixels: a smaller patch of it is a gleam, and a region with a larger box than the second gains
// too little from the white at its rim.
constexpr int kLeastBlank = 40;
constexpr int kLargestExtended = 400 * 400;

// 255 where the warp takes the box, in a mask of `size`.
cv::Mat1b Footprint(const cv::Rect& box, const Warp& warp, cv::Size size) {
  const cv::Point last = box.br() - cv::Point(1, 1);
  std::vector<cv::Point> corners = {box.tl(), {last.x, box.y}, last, {box.x, last.y}};
  for (cv::Point& corner : corners) corner = Apply(warp, corner);
  cv::Mat1b mask(size, 0);
  cv::fillConvexPoly(mask, corners, 255);
  return mask;
}

}  // namespace

bool CrossesPanels(const AlignedPair& pair) {
  const cv::Point2d centre = CentreOf(pair.a);
  return !pair.link.IsWithinOneScene() ||
         pair.link.a->PanelAt(centre) != pair.link.b->PanelAt(Apply(pair.link.warp, centre));
}

Surroundings SurroundingsOf(const AlignedPair& pair) {
  const cv::Point2d centre = CentreOf(pair.a);
  // A warp that bends is not to be trusted far from where it was fitted.
  const Link link = pair.link.With(Tangent(pair.link.warp, centre));
  const cv::Rect other = link.b->PanelAt(Apply(link.warp, centre));
  const cv::Rect box = link.a->PanelAt(centre) & Transform(other, link.warp.inv()) &
                       Inflate(pair.a.box, CrossesPanels(pair) ? kFar : kNear);
  int layer = 0;
  while (box.area() >> (2 * layer) > kLargestOverlap && layer < link.a->Coarsest()) ++layer;
  const Warp zoom = Zoom(std::exp2(-layer));
  const Overlay overlay = LayOver(link, layer, Transform(box, zoom));
  if (overlay.frame.empty()) return {};
  const cv::Size size = overlay.frame.size();
  const Warp to_image = zoom.inv() * Shift(overlay.frame.tl());
  const cv::Mat1b both = overlay.valid & Footprint(other, (link.warp * to_image).inv(), size);
  // Well clear of drawing and of the panels' edges, whose outlines would pass for content.
  cv::Mat1b trusted;
  cv::erode(both & overlay.picture, trusted, cv::Mat1b(5, 5, 1), {-1, -1}, 1, cv::BORDER_CONSTANT,
            0);
  cv::Mat1f weights;
  trusted.convertTo(weights, CV_32F, 1 / 255.0, 1e-5);
  const cv::Mat1f near = Blur(weights, 1);
  const cv::Mat1f wide = LocalMean(weights, 11);
  const auto shapes = [&](const cv::Mat1f& side) {
    const cv::Mat1f sums = Times(side, weights);
    return PerPixel([](float a, float of_a, float b, float of_b) { return a / of_a - b / of_b; },
                    Blur(sums, 1), near, LocalMean(sums, 11), wide);
  };
  const cv::Mat1f a = shapes(overlay.a);
  const cv::Mat1f b = shapes(overlay.b);
  const cv::Mat1b inside = Resample(pair.a.mask, Shift(-pair.a.box.tl()) * to_image, size,
                                    cv::INTER_NEAREST, cv::BORDER_CONSTANT);
  const Points points = SamplePoints(trusted, 4000);
  Products all;
  Products own;
  Products beyond;
  for (const cv::Point p : points) {
    all.Add(a(p), b(p));
    (inside(p) != 0 ? own : beyond).Add(a(p), b(p));
  }
  const auto gain = static_cast<float>(std::sqrt((own.aa + own.Blank()) / (own.bb + own.Blank())));
  const cv::Mat1f excess =
      LocalMean(PerPixel(
                    [gain](float x, float y, float weight) {
                      y *= gain;
                      return weight * ((x - y) * (x - y) - kContradiction * (x * x + y * y));
                    },
                    a, b, weights),
                5);
  const auto against =
      std::ranges::count_if(points, [&](cv::Point p) { return excess(p) > kVisible; });
  return {Transform(RegionOf(both, overlay.frame.tl()), zoom.inv(), link.a->size()),
          all.Correlation(), (beyond.aa + beyond.bb) / (all.aa + all.bb + all.Blank()),
          static_cast<double>(against) / static_cast<double>(points.size() + 1)};
}

void ExtendToBlanks(AlignedPair& pair) {
  if (pair.a.box.area() > kLargestExtended) return;
  const cv::Rect& box = pair.a.box;
  const Overlay overlay = LayOver(pair.link, 0, Inflate(box, std::max(box.width, box.height) / 2));
  const cv::Mat1b burnt = overlay.valid & (overlay.a >= kBurntOut) & (overlay.b >= kBurntOut);
  const cv::Rect inner = Inflate(overlay.frame, -1);
  const Region grown = pair.a;
  for (Region& blank : ConnectedRegions(burnt, kLeastBlank)) {
    blank.box += overlay.frame.tl();
    if ((blank.box & inner) == blank.box && blank.area < grown.area && SharedArea(blank, grown) > 0)
      pair.a = Union(pair.a, Dilate(blank, 1, pair.link.a->size()));
  }
  if (pair.a.area > grown.area) pair.b = Transform(pair.a, pair.link.warp, pair.link.b->size());
}

void ExtendToPanels(AlignedPair& pair) {
  if (!CrossesPanels(pair)) return;
  const Surroundings around = SurroundingsOf(pair);
  if (around.contradicted > kMaxContradicted || around.correlation < kMinCorrelation) return;
  pair.a = Union(pair.a, around.overlap);
  pair.b = Transform(pair.a, pair.link.warp, pair.link.b->size());
}

}  // namespace copymove
