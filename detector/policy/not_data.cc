#include "detector/policy/not_data.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <opencv2/imgproc.hpp>

#include "detector/geometry/regions.h"
#include "detector/image/filters.h"
#include "detector/layout/layout.h"
#include "detector/policy/lettering.h"
#include "detector/policy/thresholds.h"
#include "detector/verdict/fields.h"

namespace copymove {
namespace {

// In pixels: the halves of one shape are no further apart than the shortest move that is sought.
constexpr int kHalvesApart = 16;
// A shape stands alone if this share of the ring round it is plain ground.
constexpr double kPlainGround = 0.4;
// It holds this share of the ink there, fills the second of its box, and is no longer than so many
// times its width, as a row of bands is.
constexpr double kOwnInk = 0.85;
constexpr double kCompact = 0.3;
constexpr double kLongestShape = 5;
// A label covers no more than this share of its panel, and its middle lies within the second of the
// panel's edge.
constexpr double kLabelShare = 0.08;
constexpr double kLabelMargin = 0.2;
// It stands in one place of both panels, to within this share of their sides.
constexpr double kLabelPlacement = 0.08;
// In grey levels: its ink stands out from its ground by at least so much.
constexpr float kLabelContrast = 60;
// A panel is artwork from this doubt up; real pale ones reach 0.37. The doubt is the network's
// chance, and so much more for each unit by which PaintContrast() exceeds a specimen's.
constexpr double kArtworkDoubt = 0.42;
constexpr double kDoubtOfPaint = 0.4;
constexpr double kSpecimenContrast = 1.3;

// Whether the two sides are the halves of one band, dot or badge.
bool IsOneShape(const Clone& pair, const Scene& scene) {
  if (!PoseOf(pair.affine).mirrored || (Inflate(pair.a.box, kHalvesApart) & pair.b.box).empty())
    return false;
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
  const cv::Mat1b inked = ink(both - around.tl()) > darkest / 2;
  return std::ranges::any_of(ConnectedRegions(inked, 1), [&](const Region& shape) {
    const auto [least, most] = std::minmax(shape.box.width, shape.box.height);
    return shape.area >= kOwnInk * cv::countNonZero(inked) &&
           shape.area >= kCompact * shape.box.area() && most <= kLongestShape * least &&
           Displacement(pair.affine, CentreOf(shape) + cv::Point2d(both.tl())) < 2 + most / 4.0;
  });
}

bool IsLabel(const Clone& pair, const PanelLink& link) {
  const cv::Point2d middle = CentreOf(pair.a);
  const cv::Rect& panel = link.panel_a;
  const cv::Point2d at((middle.x - panel.x) / panel.width, (middle.y - panel.y) / panel.height);
  const cv::Point2d miss = Apply(BoxOnBox(link.panel_b, panel), CentreOf(pair.b)) - middle;
  const auto is_at_edge = [](double share) { return std::min(share, 1 - share) <= kLabelMargin; };
  // A word stands further along a title when a longer one is before it.
  const bool is_placed = std::abs(miss.y) <= kLabelPlacement * panel.height &&
                         (std::abs(miss.x) <= kLabelPlacement * panel.width
                              ? is_at_edge(at.x) || is_at_edge(at.y)
                              : is_at_edge(at.y) && pair.a.box.width > 2 * pair.a.box.height);
  const cv::Mat1f grey = link.a->layers[0].grey(pair.a.box).clone();
  const std::vector<float> levels = grey.reshape(1, 1);
  return (link.a != link.b || panel != link.panel_b) && IsShift(link.map) &&
         pair.a.area <= kLabelShare * panel.area() && is_placed &&
         Quantile(levels, 0.98) - Quantile(levels, 0.02) >= kLabelContrast;
}

// A scanned page is one picture, and its words are what a forger copies.
bool IsInPhotoOfFigure(const PanelLink& link) {
  const bool is_alone = std::ranges::count_if(link.a->panels, IsPhotographed) < 2;
  return !link.a->IsBlot(link.panel_a) &&
         (is_alone ? 4 : 1) * link.panel_a.area() < link.a->size().area();
}

bool IsVectorArt(const Region& side, const FigureMarkup& markup) {
  if (!markup.images) return false;
  int shown = 0;
  for (const cv::Rect& image : *markup.images) shown += (image & side.box).area();
  return 4 * shown < side.area;
}

// Paint is smooth between sharp edges, which a specimen's middle greys seldom are. In powers of
// ten: the steepest slopes there over the gentle ones.
double PaintContrast(const Scene& scene, const cv::Rect& box) {
  constexpr double kSeenPixels = 250 * 250;
  const double zoom = std::min(1.0, std::sqrt(kSeenPixels / box.area()));
  const cv::Mat1f values =
      BrightnessOf(scene, box, {cvCeil(zoom * box.width), cvCeil(zoom * box.height)});
  cv::Mat1f slopes;
  cv::morphologyEx(values, slopes, cv::MORPH_GRADIENT, cv::Mat());
  const std::vector<float> some =
      ValuesAt(slopes, SamplePoints((values > 35) & (values < 245), 3000));
  return std::log10((Quantile(some, 0.95) + 1) / (Quantile(some, 0.25) + 0.3));
}

// Shading has no grain, and even a compressed specimen has some. Black and white are left out.
bool IsGrainless(const Scene& scene, const Region& region) {
  constexpr double kLeastGrain = 0.5;  // In grey levels.
  const cv::Mat1f values = BrightnessOf(scene, region.box, region.box.size());
  const cv::Mat1f grain = cv::abs(Minus(values, LocalMean(values, 3)));
  const Points points = SamplePoints(region.mask & (values > 35) & (values < 245), 3000);
  return !points.empty() && Quantile(ValuesAt(grain, points), 0.5) < kLeastGrain;
}

// A panel that the layout was unsure of is searched, and looked at again if it has a pair.
class Artwork {
 public:
  bool Holds(const PanelLink& link) {
    return DoubtOf(*link.a, link.panel_a) + DoubtOf(*link.b, link.panel_b) >= 2 * kArtworkDoubt;
  }

 private:
  double DoubtOf(const Scene& scene, const cv::Rect& box) {
    const auto panel = std::ranges::find(scene.panels, box, &Panel::box);
    if (panel == scene.panels.end() || !IsField(*panel) || panel->kind != PanelKind::kPhoto ||
        box.size() == scene.size())
      return 0;
    const auto [known, is_new] = doubts_.try_emplace(&*panel);
    if (is_new) {
      const cv::Rect inside = InsideOf(box);
      known->second =
          DrawnChance(scene, inside) +
          kDoubtOfPaint * std::max(0.0, PaintContrast(scene, inside) - kSpecimenContrast);
    }
    return known->second;
  }

  std::map<const Panel*, double> doubts_;
};

}  // namespace

void DiscountWhatIsNotData(const CandidatePair& pictures, std::span<WeighedPair> pairs) {
  if (!pictures.NeedsScenes()) return;
  Artwork artwork;
  for (WeighedPair& weighed : pairs) {
    Clone& pair = weighed.clone;
    if (pair.evidence <= kListedEvidence || std::holds_alternative<std::monostate>(weighed.aligned))
      continue;
    const PanelLink link = LinkOf(pair, *pictures.earlier.scene, *pictures.later.scene);
    const auto discount = [&](double most, const char* why) {
      pair.evidence = std::min(pair.evidence.value_or(0), most);
      pair.reasons.insert(pair.reasons.begin(), why);
      weighed.is_discounted = true;
    };
    // No band is so symmetrical by nature as to give strong evidence.
    if (pictures.IsOnePicture() && pair.evidence < kStrongEvidence && IsOneShape(pair, *link.a))
      discount(kListedEvidence, "Against: the sides are the two halves of one symmetrical shape.");
    else if (std::holds_alternative<AlignedPair>(weighed.aligned) && IsLabel(pair, link))
      discount(kListedEvidence,
               "Against: the sides are small, and stand in the same way at the edge of two panels, "
               "as a label or a scale bar does.");
    else if (IsVectorArt(pair.a, pictures.markup) && IsVectorArt(pair.b, pictures.markup))
      discount(kListedEvidence, "Against: the document draws both sides as vector art.");
    else if (IsInPhotoOfFigure(link) && IsLettering(*link.a, pair.a.box))
      discount(kListedEvidence, "Against: what the sides share is lettering.");
    else if (const auto* fields = std::get_if<FieldPair>(&weighed.aligned);
             pictures.are_snapshots && fields != nullptr && fields->noise < kSameNoise)
      discount(kDefaultMinEvidence - kNearMiss / 2,
               "Against: among so many loose photos, two shots of one place are to be expected.");
    else if (artwork.Holds(link) || (pair.evidence < kStrongEvidence && IsInPhotoOfFigure(link) &&
                                     IsGrainless(*link.a, pair.a)))
      discount(kListedRepeat,
               "Against: the panels look drawn or rendered, and artwork repeats by nature.");
  }
}

}  // namespace copymove
