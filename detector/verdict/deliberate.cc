// Repeats that figures show on purpose: one field in several channels, and enlarged insets.
#include <algorithm>
#include <cmath>
#include <opencv2/imgproc.hpp>

#include "detector/geometry/regions.h"
#include "detector/verdict/reasons.h"

namespace copymove {
namespace {

// Layout programs place panels to within this many pixels and degrees, and this share of their
// size.
constexpr double kPlacement = 8;
constexpr double kUpright = 1.5;
constexpr double kSameSize = 0.03;
// The angle between the mean colours of two sides that are shown in different colours, in radians.
constexpr double kOtherHue = 0.15;
// A panel that was only recoloured still holds nothing that the other lacks.
constexpr double kSameContent = 0.985;
constexpr double kMinEnlargement = 1.4;
// The share of each side of a region along which a frame must be seen.
constexpr double kFramed = 0.5;

cv::Vec3d MeanColour(const Scene& scene, const Region& region) {
  const cv::Scalar mean = cv::mean(scene.colour(region.box), region.mask);
  return cv::normalize(cv::Vec3d(mean[0] + 1, mean[1] + 1, mean[2] + 1));
}

// Whether a thin, even line runs the length of the strip, and stands out from both its sides.
bool HoldsLine(const cv::Mat1f& strip) {
  constexpr int kWidest = 5;
  constexpr float kEven = 10;  // In grey levels, as the next is.
  constexpr float kStandsOut = 20;
  for (int y = 0; y < strip.rows; ++y) {
    const float level = Quantile(strip.row(y).clone(), 0.5);
    const auto differs = [&](int row, int x) {
      return std::abs(strip(row, x) - level) > kStandsOut;
    };
    int on_line = 0;
    for (int x = 0; x < strip.cols; ++x) {
      on_line += std::abs(strip(y, x) - level) < kEven && differs(std::max(y - kWidest, 0), x) &&
                         differs(std::min(y + kWidest, strip.rows - 1), x)
                     ? 1
                     : 0;
    }
    if (on_line > kFramed * strip.cols) return true;
  }
  return false;
}

// Whether each side of the box has drawing, or a line, along it.
bool IsFramed(const Scene& scene, const cv::Rect& box) {
  const int reach = 12 + std::max(box.width, box.height) / 12;
  const auto is_marked = [&](cv::Rect strip, bool upright) {
    strip &= cv::Rect({}, scene.size());
    const Layer& whole = scene.layers[0];
    cv::Mat1b line;
    cv::reduce(whole.kinds(strip) == kDrawn, line, upright ? 1 : 0, cv::REDUCE_MAX);
    return cv::mean(line)[0] > 255 * kFramed ||
           HoldsLine(upright ? cv::Mat1f(whole.grey(strip).t()) : whole.grey(strip));
  };
  return is_marked({box.x, box.y - reach, box.width, 2 * reach}, false) &&
         is_marked({box.x, box.br().y - reach, box.width, 2 * reach}, false) &&
         is_marked({box.x - reach, box.y, 2 * reach, box.height}, true) &&
         is_marked({box.br().x - reach, box.y, 2 * reach, box.height}, true);
}

// The correlation of the grey of the whole panel round side a with what the map takes it to.
double PanelCorrelation(const AlignedPair& pair, const cv::Rect& panel) {
  const int layer = std::min(1, pair.link.a->Coarsest());
  const Overlay overlay = LayOver(pair.link, layer, Transform(panel, Zoom(std::exp2(-layer))));
  const auto deviation = [&](const cv::Mat1f& plane) {
    cv::Scalar mean;
    cv::Scalar spread;
    cv::meanStdDev(plane, mean, spread, overlay.picture);
    return spread[0] + 1e-6;
  };
  const double a = deviation(overlay.a);
  const double b = deviation(overlay.b);
  return (a * a + b * b - std::pow(deviation(Minus(overlay.a, overlay.b)), 2)) / (2 * a * b);
}

}  // namespace

std::optional<std::string> DeliberateRepeat(const AlignedPair& pair,
                                            const Measurements& measurements) {
  const Scene& scene = *pair.link.a;
  const cv::Point2d centre = CentreOf(pair.a);
  const Affine map = Tangent(pair.link.warp, centre);
  const Pose pose = PoseOf(map);
  if (!pair.link.IsWithinOneScene() || pose.mirrored || std::abs(pose.rotation_degrees) > kUpright)
    return std::nullopt;
  const cv::Point2d move = Apply(map, centre) - centre;
  const cv::Rect panel = scene.PanelAt(centre);
  const cv::Rect other = scene.PanelAt(centre + move);

  if (pose.scale >= kMinEnlargement) {
    const bool inset = (panel & other).area() > std::min(panel.area(), other.area()) / 2;
    if (IsFramed(scene, pair.b.box) && (inset || IsFramed(scene, pair.a.box)) &&
        2 * pair.a.box.area() < panel.area()) {
      return "This looks like an enlarged inset, shown on purpose: it is framed, upright and "
             "larger.";
    }
  }
  if (std::abs(pose.scale - 1) > kSameSize || scene.colour.empty() ||
      measurements["move.overlap"] > 0)
    return std::nullopt;
  const bool in_line = std::min(std::abs(move.x), std::abs(move.y)) < kPlacement;
  const bool same_place =
      panel != other && cv::norm(cv::Point2d(other.tl() - panel.tl()) - move) < kPlacement;
  const double hue =
      std::acos(std::min(1.0, MeanColour(scene, pair.a).dot(MeanColour(scene, pair.b))));
  if (((in_line && scene.drawn_share > 0.02) || same_place) &&
      (hue > kOtherHue || scene.is_stain) && PanelCorrelation(pair, panel) < kSameContent) {
    return "This looks like one field shown in different channels or their merge, on purpose: the "
           "same place in two panels, in other colours, one with content that the other lacks.";
  }
  return std::nullopt;
}

}  // namespace copymove
