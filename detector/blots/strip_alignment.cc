#include "detector/blots/strip_alignment.h"

#include <algorithm>
#include <cmath>
#include <opencv2/imgproc.hpp>

#include "detector/blots/strips.h"
#include "detector/geometry/regions.h"
#include "detector/growth/overlay.h"

namespace copymove {
namespace {

// After each round, a pair with more mismatch than this is given up.
constexpr std::array kMostMismatch = {0.3, 0.16, 0.12, 0.12, 0.12};
// Lanes agree if they differ by at most so many times as much as those found so far.
constexpr double kSlack = 3.5;
// That allowance is held within these shares of their texture's energy.
constexpr double kLeastAllowed = 0.025;
constexpr double kMostAllowed = 0.2;
// In squared grey levels: what compression leaves on bare membrane.
constexpr double kNoise = 0.6;
// No axis is stretched by more, nor by more than the other.
constexpr double kMaxStretch = 2.6;
// No axis leans by more, as a tangent.
constexpr double kMaxLean = 0.15;
// In pixels.
const cv::Size kMinLanes(12, 5);
// So many points fix a map or a tone curve, and so many a first, coarse map.
constexpr std::size_t kPoints = 1500;
constexpr std::size_t kCoarsePoints = 400;

bool IsUpright(const Warp& map) {
  const double x = std::abs(map(0, 0));
  const double y = std::abs(map(1, 1));
  return std::max(x / y, y / x) < kMaxStretch && std::max(x, y) < 2 * kMaxStretch &&
         std::min(x, y) > 1 / kMaxStretch && std::abs(map(0, 1)) < 2 * kMaxLean * x &&
         std::abs(map(1, 0)) < kMaxLean * y;
}

// The box in a that the map takes wholly into b, judged through the middle of the lanes.
cv::Rect OverlapOf(const StripPair& pair) {
  const cv::Point2d middle = cv::Point2d(pair.lanes.tl() + pair.lanes.br()) / 2;
  const Warp& m = pair.map;
  const cv::Point2d shift(m(0, 2) + m(0, 1) * middle.y, m(1, 2) + m(1, 0) * middle.x);
  const auto back = [&](double x, double y) {
    return cv::Point2d((x - shift.x) / m(0, 0), (y - shift.y) / m(1, 1));
  };
  const cv::Rect2d box(back(-0.3, -0.3),
                       back(pair.b->pixels.cols - 0.7, pair.b->pixels.rows - 0.7));
  const cv::Rect2d within =
      box & cv::Rect2d(0, 0, pair.a->pixels.cols - 1, pair.a->pixels.rows - 1);
  return {cv::Point(cvCeil(within.x), cvCeil(within.y)),
          cv::Point(cvFloor(within.br().x) + 1, cvFloor(within.br().y) + 1)};
}

// Gives b the tone of a by a cubic, and returns the change of contrast.
double MatchCurve(const cv::Mat1f& a, cv::Mat1f& b, const Points& points) {
  const std::vector<float> to = ValuesAt(Blur(a, 1), points);
  const std::vector<float> from = ValuesAt(Blur(b, 1), points);
  float low = from[0];
  float high = low;
  for (const float value : from) {
    low = std::min(+low, +value);
    high = std::max(+high, +value);
  }
  const float middle = (low + high) / 2;
  const float unit = 2 / (high - low + 1);
  // The prior keeps the curve straight where few levels speak for a bend.
  cv::Matx44d normal = cv::Matx44d::diag({1e-6, 1e-6, 0.02, 0.05});
  cv::Vec4d low_powers;
  cv::Vec4d high_powers;  // From the third.
  cv::Vec4d pull;
  for (std::size_t i = 0; i < from.size(); ++i) {
    const double t = (from[i] - middle) * unit;
    const cv::Vec4d powers(1, t, t * t, t * t * t);
    low_powers += powers;
    high_powers += powers * powers[3];
    pull += powers * to[i];
  }
  for (int i = 0; i < 16; ++i) {
    const int power = i / 4 + i % 4;
    normal.val[i] += power < 3 ? low_powers[power] : high_powers[power - 3];
  }
  const cv::Vec4f c = normal.solve(pull, cv::DECOMP_CHOLESKY);
  b = PerPixel(
      [=](float value) {
        const float t = (value - middle) * unit;
        const float held = std::min(std::max(t, -1.0F), 1.0F);
        return c[0] + c[1] * t + held * held * (c[2] + c[3] * held);
      },
      b);
  return (c[1] + c[3]) * unit;
}

// The stretch of lines with the greatest sum that holds the middle of `known`.
cv::Range BestStretch(const cv::Mat1f& gains, int along, cv::Range known) {
  cv::Mat1f sums;
  cv::reduce(gains, sums, along, cv::REDUCE_SUM);
  const int middle = (known.start + known.end) / 2;
  std::array ends = {middle, middle};
  for (const int step : {-1, 1}) {
    float sum = 0;
    float best = 0;
    for (int at = middle + step; at >= 0 && at < static_cast<int>(sums.total()); at += step) {
      sum += sums(at);
      if (sum < best) continue;
      best = sum;
      ends[step > 0 ? 1 : 0] = at;
    }
  }
  return {ends[0], ends[1] + 1};
}

// `a` and `b` are the texture of the overlap.
void Extend(const cv::Mat1f& a, const cv::Mat1f& b, const cv::Mat1b& clear, StripPair& pair) {
  const auto allowed =
      static_cast<float>(std::clamp(kSlack * 2 * pair.mismatch, kLeastAllowed, kMostAllowed));
  cv::Mat1f gains = PerPixel(
      [allowed](float x, float y) {
        return allowed * (x * x + y * y) / 2 + static_cast<float>(kNoise) - (x - y) * (x - y);
      },
      a, b);
  gains.setTo(0, ~clear);
  const cv::Rect known = pair.lanes - pair.overlap.tl();
  const cv::Range columns =
      BestStretch(gains.rowRange(known.y, known.br().y), 0, {known.x, known.br().x});
  const cv::Range rows = BestStretch(gains.colRange(columns), 1, {known.y, known.br().y});
  pair.lanes =
      (cv::Rect(columns.start, rows.start, columns.size(), rows.size()) + pair.overlap.tl());
}

// Within one strip, the lanes end where their own copy begins.
void KeepApart(const cv::Rect& start, StripPair& pair) {
  cv::Rect& lanes = pair.lanes;
  const auto clash = [&](const cv::Rect& box) {
    return (box & Transform(box, pair.map)).area() > box.area() / 12;
  };
  while (!lanes.empty() && clash(lanes)) {
    const cv::Point2d middle = cv::Point2d(start.tl() + start.br()) / 2;
    const cv::Point2d move = Apply(pair.map, middle) - middle;
    const bool sideways = std::abs(move.x) * start.height > std::abs(move.y) * start.width;
    const bool flipped = sideways ? pair.map(0, 0) < 0 : pair.map(1, 1) < 0;
    int& from = sideways ? lanes.x : lanes.y;
    int& size = sideways ? lanes.width : lanes.height;
    const bool from_start = flipped ? (sideways ? move.x : move.y) < 0
                                    : from + size / 2.0 < (sideways ? middle.x : middle.y);
    from += from_start ? 1 : 0;
    --size;
  }
}

// Improves the map on the lanes, and returns their mismatch.
double Refine(const LaidStrips& laid, double sigma, StripPair& pair) {
  const cv::Rect lanes = pair.lanes - pair.overlap.tl();
  Points points = SamplePoints(laid.clear(lanes), sigma > 1 ? kCoarsePoints : kPoints);
  for (cv::Point& point : points) point += lanes.tl();
  const auto texture = [&](const cv::Mat1f& side) {
    return Minus(Blur(side, sigma), LocalMean(side, sigma > 1 ? 15 : 9));
  };
  const Alignment aligned = Align(texture(laid.a), texture(laid.b), points, Warp(), 8);
  const cv::Point2d origin = pair.overlap.tl();
  pair.map = pair.map * Tangent(Shift(origin) * aligned.warp * Shift(-origin), {});
  return 1 - aligned.correlation;
}

}  // namespace

LaidStrips LayStrips(const StripPair& pair, const cv::Rect& box) {
  // In pixels: what the blur and the resampling can see.
  constexpr int kReach = 8;
  const cv::Rect all({}, pair.b->pixels.size());
  cv::Rect far = Inflate(Transform(box, pair.map), kReach) & all;
  if (far.empty()) far = all;
  const Warp warp = Shift(-far.tl()) * pair.map * Shift(box.tl());
  cv::Mat1f source = ValuesOf(*pair.b, far);
  // An axis that is shrunk much is blurred first, or it would alias.
  const auto blur = [](double scale) {
    return std::max(0.01, 0.4 * std::sqrt(std::max(scale * scale - 1.4, 0.0)));
  };
  if (const cv::Point2d sigma(blur(pair.map(0, 0)), blur(pair.map(1, 1))); sigma.x + sigma.y > 0.3)
    cv::GaussianBlur(source, source, {}, sigma.x, sigma.y, cv::BORDER_REPLICATE);
  Overlay overlay{box, ValuesOf(*pair.a, box),
                  Resample(source, warp, box.size(), cv::INTER_CUBIC, cv::BORDER_REPLICATE)};
  cv::Mat1b clear = pair.a->pixels(box) > 0;
  if (cv::countNonZero(pair.b->pixels(far)) < static_cast<int>(source.total()))
    clear &= Resample(pair.b->pixels(far), warp, box.size(), cv::INTER_NEAREST,
                      cv::BORDER_REPLICATE) > 0;
  const cv::Rect lanes = pair.lanes - box.tl();
  Points points = SamplePoints(clear(lanes), kPoints);
  if (points.empty()) return {overlay.a, overlay.b, clear};
  for (cv::Point& point : points) point += lanes.tl();
  const double gain = MatchCurve(overlay.a, overlay.b, points);
  MatchSharpness(overlay, points);
  return {overlay.a, overlay.b, clear, gain};
}

std::optional<StripPair> AlignStrips(const Strip& first, const Run& from, const Strip& second,
                                     const Run& to, Flip flip) {
  if (to.box.area() < 0.9 * from.box.area()) return AlignStrips(second, to, first, from, flip);
  const cv::Point2f margin(2, 0.9F * from.box.height + 1);
  const cv::Rect start(from.box.tl() - margin, from.box.br() + margin);
  StripPair pair{&first, &second, MapBetween(from, to, flip), start};
  const auto fits = [&] {
    if (!IsUpright(pair.map)) return false;
    pair.overlap = OverlapOf(pair);
    pair.lanes &= pair.overlap;
    if (&first == &second) KeepApart(start, pair);
    return pair.lanes.width >= kMinLanes.width && pair.lanes.height >= kMinLanes.height;
  };
  for (std::size_t round = 0; round < kMostMismatch.size(); ++round) {
    if (!fits()) return std::nullopt;
    // The first rounds settle the map on the run alone.
    if (round < 2) pair.overlap &= Inflate(pair.lanes, 8);
    const cv::Rect before = pair.lanes;
    const LaidStrips laid = LayStrips(pair, pair.overlap);
    if (round >= 2) Extend(Texture(laid.a), Texture(laid.b), laid.clear, pair);
    if (&first == &second) KeepApart(start, pair);
    if (pair.lanes.empty()) return std::nullopt;
    pair.mismatch = Refine(laid, round == 0 ? 1.5 : 0.8, pair);
    if (pair.mismatch > kMostMismatch[round]) return std::nullopt;
    if (round > 2 && pair.lanes == before) break;
  }
  return fits() ? std::optional(pair) : std::nullopt;
}

}  // namespace copymove
