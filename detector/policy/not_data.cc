#include "detector/policy/not_data.h"

#include <algorithm>
#include <cmath>
#include <opencv2/imgproc.hpp>

#include "detector/geometry/regions.h"
#include "detector/image/filters.h"
#include "detector/policy/thresholds.h"

namespace copymove {
namespace {

// In pixels: the halves of one shape are no further apart than the shortest move that is sought.
constexpr int kHalvesApart = 16;
// A shape stands alone if this share of the ring round it is plain ground.
constexpr double kPlainGround = 0.6;
// What lies on the mirror's axis holds this share of its ink.
constexpr double kOnAxis = 0.7;
// A label covers no more than this share of its panel, and its middle lies within the second of the
// panel's edge.
constexpr double kLabelShare = 0.08;
constexpr double kLabelMargin = 0.2;
// It stands in one place of both panels, to within this share of their sides.
constexpr double kLabelPlacement = 0.08;
// In grey levels: its ink stands out from its ground by at least so much.
constexpr float kLabelContrast = 60;

// Whether the two sides are the halves of one band, dot or badge.
bool IsOneShape(const Clone& pair, const Scene& scene) {
  if (!PoseOf(pair.affine).mirrored || (Inflate(pair.a.box, kHalvesApart) & pair.b.box).empty()) return false;
  const cv::Rect both = pair.a.box | pair.b.box;
  const cv::Rect around = Inflate(both, 4) & cv::Rect({}, scene.size());
  const cv::Mat1f grey = scene.layers[0].grey(around);
  cv::Mat1b ring(around.size(), 255);
  ring(Inflate(both, -1) - around.tl()) = 0;
  const std::vector<float> outside = ValuesAt(grey, SamplePoints(ring, 1000));
  const float ground = Quantile(outside, 0.5);
  const cv::Mat1f ink = cv::abs(grey - ground);
  const double darkest = cv::norm(ink, cv::NORM_INF);
  const auto plain = std::ranges::count_if(
      outside, [&](float value) { return std::abs(value - ground) < 0.15 * darkest; });
  if (static_cast<double>(plain) < kPlainGround * static_cast<double>(outside.size())) return false;
  double all = 0;
  double on_axis = 0;
  for (const Region& shape : ConnectedRegions(ink > darkest / 2, 1)) {
    const cv::Point2d middle = CentreOf(shape) + cv::Point2d(around.tl());
    all += shape.area;
    if (Displacement(pair.affine, middle) < 2 + std::sqrt(shape.area) / 2) on_axis += shape.area;
  }
  return all > 0 && on_axis >= kOnAxis * all;
}

bool IsLabel(const Clone& pair, const PanelLink& link) {
  const cv::Point2d middle = CentreOf(pair.a);
  const cv::Rect& panel = link.panel_a;
  const cv::Point2d at((middle.x - panel.x) / panel.width, (middle.y - panel.y) / panel.height);
  const cv::Point2d miss = Apply(BoxOnBox(link.panel_b, panel), CentreOf(pair.b)) - middle;
  const cv::Mat1f grey = link.a->layers[0].grey(pair.a.box).clone();
  const std::vector<float> levels = grey.reshape(1, 1);
  return (link.a != link.b || panel != link.panel_b) && IsShift(link.map) &&
         pair.a.area <= kLabelShare * panel.area() &&
         std::min({at.x, at.y, 1 - at.x, 1 - at.y}) <= kLabelMargin &&
         std::abs(miss.x) <= kLabelPlacement * panel.width &&
         std::abs(miss.y) <= kLabelPlacement * panel.height &&
         Quantile(levels, 0.98) - Quantile(levels, 0.02) >= kLabelContrast;
}

}  // namespace

void DiscountIfNotData(const CandidatePair& pictures, WeighedPair& weighed) {
  Clone& pair = weighed.clone;
  if (!pictures.NeedsScenes() || pair.evidence <= kListedEvidence) return;
  const char* why = nullptr;
  if (pictures.IsOnePicture() && !std::holds_alternative<FieldPair>(weighed.aligned) &&
      IsOneShape(pair, *pictures.later.scene))
    why = "Against: the sides are the two halves of one symmetrical shape.";
  else if (std::holds_alternative<AlignedPair>(weighed.aligned) &&
           IsLabel(pair, LinkOf(pair, *pictures.earlier.scene, *pictures.later.scene)))
    why =
        "Against: the sides are small, and stand in the same place at the edge of two panels, as a "
        "label or a scale bar does.";
  if (why == nullptr) return;
  pair.evidence = kListedEvidence;
  pair.reasons.insert(pair.reasons.begin(), why);
}

}  // namespace copymove
