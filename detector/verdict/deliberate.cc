// Repeats that figures show on purpose: one field in several channels, and enlarged insets.
#include <algorithm>
#include <cmath>
#include <opencv2/imgproc.hpp>

#include "detector/geometry/regions.h"
#include "detector/verdict/reasons.h"

namespace copymove {
namespace {

// Layout programs place panels to within this many pixels and degrees, and this share of their size.
constexpr double kPlacement = 8;
constexpr double kUpright = 1.5;
constexpr double kSameSize = 0.03;
// The angle between the mean colours of two sides that are shown in different colours, in radians.
constexpr double kOtherHue = 0.15;
// A panel that was only recoloured still holds nothing that the other lacks.
constexpr double kSameContent = 0.985;
constexpr double kMinEnlargement = 1.4;
// The share of a region's surroundings that a frame drawn round it takes.
constexpr double kFramed = 0.3;

cv::Vec3d MeanColour(const Scene& scene, const Region& region) {
  const cv::Scalar mean = cv::mean(scene.colour(region.box), region.mask);
  return cv::normalize(cv::Vec3d(mean[0] + 1, mean[1] + 1, mean[2] + 1));
}

// The least, over the four sides of its box, of the share of that side with drawing near it.
double DrawnAround(const Scene& scene, const cv::Rect& box) {
  const int reach = 6 + std::max(box.width, box.height) / 12;
  const cv::Rect outer = Inflate(box, reach) & cv::Rect({}, scene.size());
  const cv::Mat1b drawn = scene.layers[0].kinds(outer) == kDrawn;
  const int rows = std::min(2 * reach, drawn.rows);
  const int columns = std::min(2 * reach, drawn.cols);
  const auto share = [](const cv::Mat1b& strip, int across) {
    cv::Mat1b line;
    cv::reduce(strip, line, across, cv::REDUCE_MAX);
    return cv::mean(line)[0] / 255;
  };
  return std::min({share(drawn.rowRange(0, rows), 0), share(drawn.rowRange(drawn.rows - rows, drawn.rows), 0),
                   share(drawn.colRange(0, columns), 1), share(drawn.colRange(drawn.cols - columns, drawn.cols), 1)});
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

std::optional<std::string> DeliberateRepeat(const AlignedPair& pair, const Measurements& measurements) {
  const Scene& scene = *pair.link.a;
  const cv::Point2d centre = CentreOf(pair.a);
  const Affine map = Tangent(pair.link.warp, centre);
  const Pose pose = PoseOf(map);
  if (!pair.link.IsWithinOneScene() || pose.mirrored || std::abs(pose.rotation_degrees) > kUpright) return std::nullopt;
  const cv::Point2d move = Apply(map, centre) - centre;
  const cv::Rect panel = scene.PanelAt(centre);
  const cv::Rect other = scene.PanelAt(centre + move);

  if (pose.scale >= kMinEnlargement) {
    const bool inset = (panel & other).area() > std::min(panel.area(), other.area()) / 2;
    if (DrawnAround(scene, pair.b.box) > kFramed && (inset || DrawnAround(scene, pair.a.box) > kFramed) &&
        2 * pair.a.box.area() < panel.area()) {
      return "This looks like an enlarged inset, shown on purpose: it is framed, upright and larger.";
    }
  }
  if (std::abs(pose.scale - 1) > kSameSize || scene.colour.empty() || measurements["move.overlap"] > 0) return std::nullopt;
  const bool in_line = std::min(std::abs(move.x), std::abs(move.y)) < kPlacement;
  const bool same_place = panel != other && cv::norm(cv::Point2d(other.tl() - panel.tl()) - move) < kPlacement;
  const double hue = std::acos(std::min(1.0, MeanColour(scene, pair.a).dot(MeanColour(scene, pair.b))));
  if (((in_line && scene.drawn_share > 0.02) || same_place) && (hue > kOtherHue || scene.is_stain) &&
      PanelCorrelation(pair, panel) < kSameContent) {
    return "This looks like one field shown in different channels or their merge, on purpose: the "
           "same place in two panels, in other colours, one with content that the other lacks.";
  }
  return std::nullopt;
}

}  // namespace copymove
