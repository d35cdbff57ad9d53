#include "detector/policy/repeat.h"

#include <algorithm>
#include <cmath>

#include "detector/fields/tiles.h"
#include "detector/geometry/regions.h"

namespace copymove {
namespace {

// Layout programs place panels to within this many pixels, and this share of their sides.
constexpr double kPlacement = 6;
constexpr double kRegistration = 0.025;
// Panels whose sides differ by less than this share are of one size.
constexpr double kSameSize = 0.08;
// A specimen drifts by no more than this share of the frame.
constexpr double kDrift = 0.2;
// A map that turns by fewer degrees, and stretches less, is upright.
constexpr double kUpright = 4;
constexpr double kUnstretched = 1.25;
// In degrees: a detail may be turned so far, to lie level.
constexpr double kTilted = 35;
// A panel that was only recoloured holds no more than this share that the other cannot explain.
constexpr double kSameContent = 0.03;
// Two that share this much of their noise are one picture, unless the second is their
// Colouring::widespread, as a merge's is.
constexpr double kRecolouredNoise = 0.6;
constexpr double kMergedContent = 0.09;
// Two panels show other shapes from this Colouring::widespread up, if their tiles agree less than
// the second.
constexpr double kOtherShapes = 0.2;
constexpr double kSameShapes = 0.85;
// In radians: a panel that is further from grey is coloured.
constexpr double kTinted = 0.2;
// Two panels differ somewhere from this Colouring::spot up.
constexpr double kChangedSpot = 0.2;
// A detail is enlarged at least so many times.
constexpr double kMinEnlargement = 1.3;
// So much of a closer view lies within its overview, even if the stage has moved.
constexpr double kMostlyInside = 0.5;

// Whether the map lays the one panel on the other, to within this share of its sides.
bool Coincide(const PanelLink& link, double share) {
  const cv::Rect laid = Transform(link.panel_a, link.map);
  const cv::Rect& other = link.panel_b;
  const auto near = [&](int a, int b, int side) {
    return std::abs(a - b) <= kPlacement + share * side;
  };
  return near(laid.x, other.x, other.width) && near(laid.br().x, other.br().x, other.width) &&
         near(laid.y, other.y, other.height) && near(laid.br().y, other.br().y, other.height);
}

bool AreOneSize(const PanelLink& link) {
  const cv::Size apart = link.panel_a.size() - link.panel_b.size();
  return std::abs(apart.width) <= kSameSize * link.panel_a.width &&
         std::abs(apart.height) <= kSameSize * link.panel_a.height;
}

// Of panel b, within panel a.
double ShareInside(const PanelLink& link) {
  const cv::Rect laid = Transform(link.panel_b, link.map.inv());
  return 1.0 * (laid & link.panel_a).area() / std::max(laid.area(), 1);
}

bool IsOnePanel(const PanelLink& link) { return link.a == link.b && link.panel_a == link.panel_b; }

bool IsWholePicture(const Scene& scene) {
  return std::ranges::count_if(scene.panels, IsPhotographed) == 1;
}

}  // namespace

Repeat::Repeat(const Clone& pair, const Scene& first, const Scene& second, const FieldPair* whole)
    : link(LinkOf(pair, first, second)), in_a(pair.a.box), in_b(pair.b.box) {
  if (PoseOf(link.map).scale < 1) {
    link = link.Reversed();
    std::swap(in_a, in_b);
  }
  const Pose pose = PoseOf(link.map);
  is_blot = link.a->IsBlot(link.panel_a) && link.b->IsBlot(link.panel_b);
  scale = pose.scale;
  const bool is_upright = std::abs(pose.rotation_degrees) <= kUpright;
  if (pose.mirrored || pose.stretch > kUnstretched) return;
  inside = ShareInside(link);
  const bool is_crop = scale < kMinEnlargement && !AreOneSize(link) &&
                       std::max(inside, ShareInside(link.Reversed())) >= kWhollyInside;
  const bool is_whole = whole != nullptr || 4 * pair.a.area >= 3 * link.panel_a.area();
  if (!is_upright) {
    const bool is_tilted = std::abs(pose.rotation_degrees) <= kTilted && inside >= kWhollyInside;
    if (scale >= kPlainEnlargement && (is_tilted || IsFramedInset())) lie = Lie::kNested;
  } else if (!IsOnePanel(link) &&
             (Coincide(link, kRegistration) || (is_whole && (is_crop || Coincide(link, kDrift))))) {
    lie = Lie::kSteady;
    colouring = ColouringOf(link);
    noise = whole != nullptr ? whole->noise : SharedNoise({link.a, link.b, in_a, in_b, link.map});
    agreement = whole != nullptr ? whole->agreement.correlation : 0;
    is_covered = whole != nullptr && whole->is_covered;
  } else if (scale >= kMinEnlargement && (inside >= kMostlyInside || IsFramedInset())) {
    lie = Lie::kNested;
  }
}

bool Repeat::HasOtherChannels() const {
  const bool is_recoloured = noise >= kRecolouredNoise && colouring.tint > kTinted &&
                             colouring.widespread < kMergedContent;
  // Channels are often shown in grey, or one in transmitted light.
  if (IsSteady() && !is_blot && Coincide(link, kRegistration) && noise < kRecolouredNoise &&
      colouring.widespread > kOtherShapes && agreement < kSameShapes && !is_covered)
    return true;
  return IsSteady() && colouring.hue > kOtherHue && colouring.unexplained > kSameContent &&
         !is_recoloured;
}

bool Repeat::IsUnchanged() const {
  return IsSteady() && colouring.unexplained <= kSameContent && colouring.spot < kChangedSpot;
}

bool Repeat::IsFramedInset() const {
  if (2 * in_a.area() >= link.panel_a.area() && inside < kWhollyInside) return false;
  if (link.a == link.b && AreConnected(*link.a, in_a, in_b)) return true;
  // The layout may not have told the inset from the panel that it lies on.
  if (IsOnePanel(link)) return IsFramed(*link.b, in_b);
  if (inside < kWhollyInside) return IsFramed(*link.a, in_a) && IsFramed(*link.b, in_b);
  const bool lies_on_it = link.a == link.b && !(link.panel_a & Inflate(link.panel_b, -4)).empty();
  return lies_on_it || IsFramed(*link.a, Transform(link.panel_b, link.map.inv()) & link.panel_a);
}

Excuse ChannelsExcuse(const std::string& measured) {
  return {"channels",
          "This looks like one field in several channels or their merge: " + measured + "."};
}

Excuse SeriesExcuse(const std::string& measured) {
  return {"series",
          "This looks like one field over time, depth or magnification: " + measured + "."};
}

Excuse ExcuseAlone(const Repeat& repeat) {
  if (repeat.lie == Lie::kNested && repeat.IsFramedInset())
    return {"inset", cv::format("This looks like an inset: a view of a part of the other "
                                "side, %.1f times as large, with a frame or a connecting line.",
                                repeat.scale)};
  if (repeat.HasOtherChannels() && IsWholePicture(*repeat.link.a) && IsWholePicture(*repeat.link.b))
    return ChannelsExcuse(
        "they share one frame, and one shows colours or shapes that the other lacks");
  return {};
}

Excuse ExcuseAlone(const StripPair& pair) {
  const Strip& a = *pair.a;
  const Strip& b = *pair.b;
  const bool stains = cv::norm(a.colour) > 0 && cv::norm(b.colour) > 0;
  if (stains && pair.map(0, 0) > 0 && pair.map(1, 1) > 0 &&
      AngleBetween(a.colour, b.colour) > 2 * kOtherHue &&
      std::abs(pair.map(0, 0) - 1) < kSameSize && std::abs(pair.map(0, 2)) < kPlacement + 2)
    return ChannelsExcuse("the two strips share one frame, in other colours");
  return {};
}

}  // namespace copymove
