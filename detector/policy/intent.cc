#include "detector/policy/intent.h"

#include <algorithm>
#include <cmath>
#include <opencv2/imgproc.hpp>

#include "detector/geometry/regions.h"
#include "detector/policy/thresholds.h"

namespace copymove {
namespace {

// Layout programs place panels to within this many pixels.
constexpr double kPlacement = 8;
// In degrees: a panel that is turned less is upright.
constexpr double kUpright = 1.5;
// Panels whose sides differ by less than this share are of one size.
constexpr double kSameSize = 0.08;
// In radians: the angle between the colours of two panels that are shown in different channels.
constexpr double kOtherHue = 0.12;
// A panel that was only recoloured holds no more than this share that the other cannot explain.
constexpr double kSameContent = 0.03;
// A framed detail is enlarged at least so many times.
constexpr double kMinEnlargement = 1.3;
// Without a frame, a panel of the same figure is taken for an enlargement from this many.
constexpr double kPlainEnlargement = 1.9;
// The share of each side of a region along which a frame must be seen.
constexpr double kFramed = 0.5;
// Two panels are compared in colour at this size.
const cv::Size kComparedSize(48, 48);

// The colours of the box, one pixel to a row.
cv::Mat1f ColoursOf(const Scene& scene, const Warp& from_sample, const cv::Rect& box) {
  cv::Mat source =
      scene.colour.empty() ? cv::Mat(scene.layers[0].grey(box)) : cv::Mat(scene.colour(box));
  source.convertTo(source, CV_32F);
  if (source.channels() == 1) cv::cvtColor(source, source, cv::COLOR_GRAY2BGR);
  cv::blur(source, source,
           {box.width / kComparedSize.width | 1, box.height / kComparedSize.height | 1});
  return Resample(source, Shift(-box.tl()) * from_sample, kComparedSize, cv::INTER_LINEAR,
                  cv::BORDER_REPLICATE)
      .reshape(1, kComparedSize.area());
}

// The share of the variance of `shown` that no mixture of the other's channels and their squares
// gives.
double Unexplained(const cv::Mat1f& shown, const cv::Mat1f& other) {
  cv::Mat1f terms;
  cv::hconcat(
      std::vector<cv::Mat>{cv::Mat1f(other.rows, 1, 1), other / 128, other.mul(other) / 16384},
      terms);
  const cv::Mat1f normal = terms.t() * terms + 1e-3 * cv::Mat1f::eye(terms.cols, terms.cols);
  const cv::Mat1f rest = shown - terms * (normal.inv(cv::DECOMP_SVD) * (terms.t() * shown));
  cv::Mat1f mean;
  cv::reduce(shown, mean, 0, cv::REDUCE_AVG);
  return cv::norm(rest, cv::NORM_L2SQR) /
         (cv::norm(shown - cv::repeat(mean, shown.rows, 1), cv::NORM_L2SQR) + 1);
}

// The mean colour, by the brightness of each pixel over the panel's darkest.
cv::Vec3d HueOf(const cv::Mat1f& colours) {
  cv::Mat1f least;
  cv::reduce(colours, least, 0, cv::REDUCE_MIN);
  const cv::Mat1f above = colours - cv::repeat(least, colours.rows, 1);
  cv::Mat1f sums;
  cv::reduce(above.mul(above), sums, 0, cv::REDUCE_SUM);
  return cv::normalize(
      cv::Vec3d(std::sqrt(sums(0) + 1), std::sqrt(sums(1) + 1), std::sqrt(sums(2) + 1)));
}

double AngleBetween(const cv::Vec3d& one, const cv::Vec3d& other) {
  return std::acos(std::min(1.0, one.dot(other)));
}

// Whether the map lays the one box on the other.
bool Coincide(const cv::Rect& one, const Warp& map, const cv::Rect& other) {
  const cv::Rect laid = Transform(one, map);
  const auto near = [&](int a, int b, int side) {
    return std::abs(a - b) <= kPlacement + kSameSize * side;
  };
  return near(laid.x, other.x, other.width) && near(laid.br().x, other.br().x, other.width) &&
         near(laid.y, other.y, other.height) && near(laid.br().y, other.br().y, other.height);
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

// The same place in two panels of other colours, one with content that the other lacks.
bool AreChannels(const Link& link, const Warp& map, const cv::Rect& panel, const cv::Rect& other) {
  if ((link.IsWithinOneScene() && panel == other) || !Coincide(panel, map, other)) return false;
  // Clear of the frame, and of the names that are written along it.
  const cv::Rect2d inner(panel.x + 0.06 * panel.width, panel.y + 0.12 * panel.height,
                         0.88 * panel.width, 0.76 * panel.height);
  const Warp sample = Warp(inner.width / kComparedSize.width, 0, inner.x, 0,
                           inner.height / kComparedSize.height, inner.y);
  const cv::Mat1f a = ColoursOf(*link.a, sample, panel);
  const cv::Mat1f b = ColoursOf(*link.b, map * sample, other);
  return AngleBetween(HueOf(a), HueOf(b)) > kOtherHue &&
         std::max(Unexplained(a, b), Unexplained(b, a)) > kSameContent;
}

// Side a is the smaller, so it is the detail and b the enlargement.
bool IsEnlargement(const AlignedPair& pair, const Warp& map, const cv::Rect& panel,
                   const cv::Rect& other) {
  const Link& link = pair.link;
  if (link.IsWithinOneScene() && panel == other)
    return 2 * pair.a.box.area() < panel.area() && IsFramed(*link.b, pair.b.box);
  const cv::Rect detail = Transform(other, map.inv());
  if ((detail & panel).area() < 0.85 * detail.area() || detail.area() > 0.6 * panel.area())
    return 2 * pair.a.box.area() < panel.area() && IsFramed(*link.b, pair.b.box) &&
           IsFramed(*link.a, pair.a.box);
  return IsFramed(*link.a, detail & panel) ||
         (link.IsWithinOneScene() &&
          (!(panel & Inflate(other, -4)).empty() || PoseOf(map).scale >= kPlainEnlargement));
}

}  // namespace

Expected ExpectedRepeat(const AlignedPair& pair) {
  const cv::Point2d centre = CentreOf(pair.a);
  const Warp map = Tangent(pair.link.warp, centre);
  const Pose pose = PoseOf(map);
  if (pose.mirrored || std::abs(pose.rotation_degrees) > kUpright) return Expected::kNo;
  const cv::Rect panel = pair.link.a->PanelAt(centre);
  const cv::Rect other = pair.link.b->PanelAt(Apply(map, centre));
  if (AreChannels(pair.link, map, panel, other)) return Expected::kChannels;
  return pose.scale >= kMinEnlargement && IsEnlargement(pair, map, panel, other) ? Expected::kInset
                                                                                 : Expected::kNo;
}

Expected ExpectedRepeat(const StripPair& pair) {
  const Strip& a = *pair.a;
  const Strip& b = *pair.b;
  const bool stains = cv::norm(a.colour) > 0 && cv::norm(b.colour) > 0;
  return stains && pair.map(0, 0) > 0 && pair.map(1, 1) > 0 &&
                 AngleBetween(a.colour, b.colour) > 2 * kOtherHue &&
                 std::abs(pair.map(0, 0) - 1) < kSameSize && std::abs(pair.map(0, 2)) < kPlacement
             ? Expected::kChannels
             : Expected::kNo;
}

void MarkIntentional(WeighedPair& weighed) {
  Clone& pair = weighed.clone;
  Expected why = Expected::kNo;
  if (const auto* strips = std::get_if<StripPair>(&weighed.aligned)) why = ExpectedRepeat(*strips);
  if (const auto* regions = std::get_if<AlignedPair>(&weighed.aligned);
      regions != nullptr && pair.evidence >= kListedEvidence)
    why = ExpectedRepeat(*regions);
  if (why == Expected::kNo) return;
  pair.expected = why == Expected::kChannels ? "channels" : "inset";
  pair.reasons.insert(pair.reasons.begin(),
                      why == Expected::kChannels
                          ? "This looks like one field shown in different channels or their merge, "
                            "on purpose: the same place in two panels, in other colours."
                          : "This looks like an inset or an enlargement, shown on purpose: an "
                            "upright, larger view of a part of the other panel.");
}

}  // namespace copymove
