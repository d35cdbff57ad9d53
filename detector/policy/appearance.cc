#include "detector/policy/appearance.h"

#include <algorithm>
#include <cmath>
#include <opencv2/imgproc.hpp>

#include "detector/fields/ink.h"
#include "detector/geometry/regions.h"
#include "detector/image/filters.h"

namespace copymove {
namespace {

// The share of each side of a region along which a frame must be seen. It may be dashed.
constexpr double kFramed = 0.4;
// Two panels are compared in colour at this size.
const cv::Size kComparedSize(48, 48);
// In grey levels: a channel whose shapes are fainter shows nothing.
constexpr double kEmptyChannel = 0.7;

// From a small picture to the box, clear of its frame and of the names that are written along that.
Warp SampleOf(const cv::Rect& box) {
  return {0.88 * box.width / kComparedSize.width,
          0,
          box.x + 0.07 * box.width,
          0,
          0.68 * box.height / kComparedSize.height,
          box.y + 0.17 * box.height};
}

// The colours that the map takes the small picture to, one pixel to a row.
cv::Mat1f ColoursOf(const Scene& scene, const Warp& from_sample) {
  const cv::Rect box =
      Inflate(Transform(cv::Rect({}, kComparedSize), from_sample), 2) & cv::Rect({}, scene.size());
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

// What no mixture of the other's channels and their squares gives of `shown`.
cv::Mat1f Unexplained(const cv::Mat1f& shown, const cv::Mat1f& other) {
  // In doubles, since the channels of a grey picture are equal, and only the ridge then fixes their
  // weights. In floats the result would depend on the system's BLAS.
  using Terms = cv::Vec<double, 7>;
  const auto terms_at = [&](int pixel) {
    const cv::Vec3d c = cv::Vec3d(cv::Vec3f(other[pixel])) / 128.0;
    return Terms(1, c[0], c[1], c[2], c[0] * c[0], c[1] * c[1], c[2] * c[2]);
  };
  auto normal = 1e-3 * cv::Matx<double, 7, 7>::eye();
  cv::Matx<double, 7, 3> pull;
  for (int pixel = 0; pixel < other.rows; ++pixel) {
    const Terms terms = terms_at(pixel);
    normal += terms * terms.t();
    pull += terms * cv::Vec3d(cv::Vec3f(shown[pixel])).t();
  }
  const cv::Matx<double, 3, 7> weights = normal.solve(pull, cv::DECOMP_CHOLESKY).t();
  cv::Mat1f rest = shown.clone();
  for (int pixel = 0; pixel < other.rows; ++pixel) {
    const cv::Vec3d given = weights * terms_at(pixel);
    for (int c = 0; c < 3; ++c) rest(pixel, c) -= static_cast<float>(given[c]);
  }
  return rest;
}

// Of the energy of `whole` that `part` has, over a grid of four by four.
double MedianShare(const cv::Mat1f& part, const cv::Mat1f& whole) {
  const auto energies = [](const cv::Mat1f& colours) {
    cv::Mat1f sums;
    cv::reduce(colours.mul(colours), sums, 1, cv::REDUCE_SUM);
    cv::resize(sums.reshape(1, kComparedSize.height), sums, {4, 4}, 0, 0, cv::INTER_AREA);
    return sums;
  };
  const cv::Mat1f shares = energies(part) / (energies(whole) + 4);
  return Quantile(shares.reshape(1, 1), 0.5);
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

// Whether a thin, even line runs the length of the strip, and stands out from both its sides. Its
// grey has this rank in its row.
bool HoldsLine(const cv::Mat1f& strip, double rank) {
  constexpr int kWidest = 5;
  constexpr float kEven = 10;  // In grey levels, as the next is.
  constexpr float kStandsOut = 20;
  for (int y = 0; y < strip.rows; ++y) {
    const float level = Quantile(strip.row(y).clone(), rank);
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

}  // namespace

double AngleBetween(const cv::Vec3d& one, const cv::Vec3d& other) {
  return std::acos(std::min(1.0, one.dot(other)));
}

Colouring ColouringOf(const PanelLink& link) {
  const cv::Rect shared = link.panel_a & Transform(link.panel_b, link.map.inv());
  if (shared.empty()) return {};
  const Warp sample = SampleOf(shared);
  const std::array sides = {ColoursOf(*link.a, sample), ColoursOf(*link.b, link.map * sample)};
  const std::array hues = {HueOf(sides[0]), HueOf(sides[1])};
  const cv::Vec3d grey = cv::normalize(cv::Vec3d::all(1));
  Colouring colouring{AngleBetween(hues[0], hues[1]),
                      std::min(AngleBetween(hues[0], grey), AngleBetween(hues[1], grey))};
  for (const int i : {0, 1}) {
    const cv::Mat1f& shown = sides[i];
    const cv::Mat1f rest = Unexplained(shown, sides[1 - i]);
    cv::Mat1f mean;
    cv::reduce(shown, mean, 0, cv::REDUCE_AVG);
    const cv::Mat1f varied = shown - cv::repeat(mean, shown.rows, 1);
    colouring.unexplained =
        std::max(colouring.unexplained,
                 cv::norm(rest, cv::NORM_L2SQR) / (cv::norm(varied, cv::NORM_L2SQR) + 1));
    colouring.widespread = std::max(colouring.widespread, MedianShare(rest, varied));
    colouring.spot = std::max(colouring.spot,
                              cv::norm(rest, cv::NORM_INF) / (cv::norm(varied, cv::NORM_INF) + 10));
  }
  return colouring;
}

Glance::Glance(const Scene& scene, const cv::Rect& panel) {
  const cv::Mat1f colours = ColoursOf(scene, SampleOf(panel));
  for (int channel = 0; channel < colours.cols; ++channel) {
    const cv::Mat1f values = colours.col(channel).clone().reshape(1, kComparedSize.height);
    const cv::Mat1f shapes = Texture(values);
    const double strength = cv::norm(shapes) / std::sqrt(shapes.total());
    if (strength < kEmptyChannel) continue;
    // Limited, so that one arrow or one bright cell does not speak for all.
    const auto limit = static_cast<float>(strength);
    const cv::Mat1f limited =
        PerPixel([limit](float value) { return value / (std::abs(value) + limit); }, shapes);
    const cv::Mat1f centred = limited - cv::mean(limited)[0];
    channels_.emplace_back(centred / cv::norm(centred));
  }
}

double Glance::Likeness(const Glance& other) const {
  double best = 0;
  for (const cv::Mat1f& own : channels_) {
    for (const cv::Mat1f& others : other.channels_) best = std::max(best, own.dot(others));
  }
  return best;
}

bool IsFramed(const Scene& scene, const cv::Rect& box) {
  const int reach = 12 + std::max(box.width, box.height) / 12;
  const auto is_marked = [&](cv::Rect strip, bool upright) {
    strip &= cv::Rect({}, scene.size());
    const Layer& whole = scene.layers[0];
    cv::Mat1b line;
    cv::reduce(whole.kinds(strip) == kDrawn, line, upright ? 1 : 0, cv::REDUCE_MAX);
    const cv::Mat1f grey = upright ? cv::Mat1f(whole.grey(strip).t()) : whole.grey(strip);
    return cv::mean(line)[0] > 128 || HoldsLine(grey, 0.2) || HoldsLine(grey, 0.8);
  };
  return is_marked({box.x, box.y - reach, box.width, 2 * reach}, false) &&
         is_marked({box.x, box.br().y - reach, box.width, 2 * reach}, false) &&
         is_marked({box.x - reach, box.y, 2 * reach, box.height}, true) &&
         is_marked({box.br().x - reach, box.y, 2 * reach, box.height}, true);
}

bool AreConnected(const Scene& scene, const cv::Rect& one, const cv::Rect& other) {
  constexpr int kReach = 10;  // In pixels, as the next two are.
  constexpr double kShortestLine = 20;
  constexpr double kThickestLine = 8;
  const cv::Rect around = Inflate(one | other, kReach) & cv::Rect({}, scene.size());
  const cv::Mat1b strokes = StrokesIn(scene, around);
  const Warp to_image = BoxOnBox({{}, strokes.size()}, around);
  return std::ranges::any_of(ConnectedRegions(strokes, 0), [&](const Region& stroke) {
    const cv::RotatedRect line = cv::minAreaRect(SamplePoints(stroke.mask, 1000));
    const auto [thickness, length] = std::minmax(line.size.width, line.size.height);
    if (length < kShortestLine || thickness > kThickestLine) return false;
    std::array<cv::Point2f, 4> corners;
    line.points(corners.data());
    const auto ends_at = [&](int corner, const cv::Rect& box) {
      const cv::Point end = Apply(to_image, corners[corner] + cv::Point2f(stroke.box.tl()));
      return Inflate(box, kReach).contains(end) && !Inflate(box, -kReach).contains(end);
    };
    return (ends_at(0, one) && ends_at(2, other)) || (ends_at(2, one) && ends_at(0, other));
  });
}

}  // namespace copymove
