// Following the curves of a plot from left to right, and keeping what is noise in each.
#include <algorithm>
#include <cmath>
#include <opencv2/imgproc.hpp>

#include "detector/image/filters.h"
#include "detector/plots/reading.h"

namespace copymove {

namespace {

// All in pixels. A curve is picked up again after a peak or a crossing up to so wide.
constexpr int kLongestGap = 48;
constexpr int kThickest = 48;
// A trace has at least so many columns of noise.
constexpr int kLeastColumns = 64;
// The smooth part is the curve blurred by this much, and its size is measured over the next.
constexpr double kSmoothing = 2.5;
constexpr double kNearby = 16;
// An edge has turned once it has come back so far. Compression alone moves it less.
constexpr float kTurn = 0.3F;
// Noise turns at least so often for each column. Smooth curves, steps and axes do not.
constexpr float kTurnRate = 0.1F;
// Noise moves each edge at least this share as much as the other. Ticks on an axis move one.
constexpr double kBothEdges = 0.35;
// In units of the noise: anything larger is a peak.
constexpr float kPeak = 3.5F;
// Lettering has holes in more than this share of its columns.
constexpr double kHollow = 0.2;

// Where a column crosses ink.
struct Crossing {
  [[nodiscard]] float Height() const { return bottom - top; }

  int x;
  float top;
  float bottom;
  float centre;
  int blob;  // Which connected piece of ink it is in.
  bool is_hollow;
};

struct Curve {
  void Add(const Crossing& crossing) {
    const float weight = std::max(0.15F, 1 / static_cast<float>(crossings.size() + 1));
    level += weight * (crossing.centre - level);
    height += weight * (crossing.Height() - height);
    crossings.push_back(crossing);
  }

  [[nodiscard]] bool CanTake(const Crossing& next) const {
    const Crossing& last = crossings.back();
    if (next.blob != last.blob || next.Height() > 2 * height + 4) return false;
    const bool touches =
        next.x == last.x + 1 && next.top <= last.bottom + 1 && next.bottom >= last.top - 1;
    return touches || std::abs(next.centre - level) <= height / 2 + 3;
  }

  std::vector<Crossing> crossings;
  float level = 0;
  float height = 0;
};

// The planes are transposed, so a row of theirs is a column of the figure.
std::vector<Crossing> CrossingsAt(int x, const Ink& ink, const cv::Mat1i& blobs) {
  const uchar* strength = ink.strength[x];
  const uchar* grey = ink.grey[x];
  const auto part = [&](int in, int out) {
    return static_cast<float>(strength[in] - kInked) /
           static_cast<float>(std::max(strength[in] - strength[out], 1));
  };
  std::vector<Crossing> crossings;
  for (int y = 1; y + 1 < blobs.cols; ++y) {
    const int top = y;
    while (y + 1 < blobs.cols && strength[y] >= kInked) ++y;
    if (y == top || y - top > kThickest) continue;
    float mass = 1e-3F;
    float moment = 0;
    bool is_hollow = false;
    int darkest = 0;
    int dip = 255;
    for (int at = top - 1; at <= y; ++at) {
      mass += grey[at];
      moment += static_cast<float>(grey[at] * (at - top));
      is_hollow |= grey[at] > dip + kInked / 2;
      darkest = std::max<int>(darkest, grey[at]);
      if (grey[at] < darkest - kInked) dip = std::min<int>(dip, grey[at]);
    }
    const auto first = static_cast<float>(top);
    crossings.push_back({x, first - part(top, top - 1), static_cast<float>(y - 1) + part(y - 1, y),
                         first + moment / mass, blobs(x, top), is_hollow});
    if (crossings.size() > 1 && first - crossings.end()[-2].bottom < 5)
      crossings.back().is_hollow = crossings.end()[-2].is_hollow = true;
  }
  return crossings;
}

std::vector<Curve> FollowCurves(const Ink& upright) {
  const Ink ink{upright.strength.t(), upright.grey.t()};
  cv::Mat1i blobs;
  cv::connectedComponents(ink.strength >= kInked, blobs);
  std::vector<Curve> open;
  std::vector<Curve> ended;
  const auto length = [](const Curve& curve) { return std::ssize(curve.crossings); };
  for (int x = 0; x <= blobs.rows; ++x) {
    std::erase_if(open, [&](const Curve& curve) {
      const auto gap = std::min<std::ptrdiff_t>(kLongestGap, 2 * length(curve));
      const bool is_over = x == blobs.rows || x - curve.crossings.back().x > gap;
      if (is_over && length(curve) >= kLeastColumns) ended.push_back(curve);
      return is_over;
    });
    if (x == blobs.rows) break;
    std::vector<Crossing> free = CrossingsAt(x, ink, blobs);
    // The longest chooses first, so that a peak's flank does not carry its curve off.
    std::ranges::stable_sort(open, std::greater(), length);
    for (Curve& curve : open) {
      const auto nearest = std::ranges::min_element(free, {}, [&](const Crossing& one) {
        return curve.CanTake(one) ? std::abs(one.centre - curve.level) : HUGE_VALF;
      });
      if (nearest == free.end() || !curve.CanTake(*nearest)) continue;
      curve.Add(*nearest);
      free.erase(nearest);
    }
    for (const Crossing& crossing : free) open.emplace_back().Add(crossing);
  }
  return ended;
}

// One of the curve's values for each column, straight across its gaps.
cv::Mat1f Along(const Curve& curve, float Crossing::*value) {
  const int left = curve.crossings[0].x;
  cv::Mat1f row(1, curve.crossings.back().x - left + 1, curve.crossings[0].*value);
  for (std::size_t i = 1; i < curve.crossings.size(); ++i) {
    const Crossing& from = curve.crossings[i - 1];
    const Crossing& to = curve.crossings[i];
    for (int x = from.x + 1; x <= to.x; ++x) {
      row(x - left) = std::lerp(from.*value, to.*value,
                                static_cast<float>(x - from.x) / static_cast<float>(to.x - from.x));
    }
  }
  return row;
}

cv::Mat1f Smoothed(const cv::Mat1f& row, double sigma) {
  cv::Mat1f smooth;
  cv::GaussianBlur(row, smooth, {2 * cvCeil(3 * sigma) + 1, 1}, sigma, 0, cv::BORDER_REPLICATE);
  return smooth;
}

cv::Mat1f TurnRate(const cv::Mat1f& row) {
  cv::Mat1f turns = cv::Mat1f::zeros(row.size());
  float extreme = row(0);
  float way = 1;
  for (int x = 1; x < row.cols; ++x) {
    const float gone = way * (row(x) - extreme);
    if (gone > 0 || gone < -kTurn) extreme = row(x);
    if (gone < -kTurn) {
      way = -way;
      turns(x) = 1;
    }
  }
  return Smoothed(turns, kNearby);
}

// 255 where the curve's edges do not move as noise moves them.
cv::Mat1b Orderly(const Curve& curve) {
  const cv::Mat1f top = Along(curve, &Crossing::top);
  const cv::Mat1f bottom = Along(curve, &Crossing::bottom);
  const auto unrest = [](const cv::Mat1f& edge) {
    return Smoothed(cv::abs(edge - Smoothed(edge, kSmoothing)), kNearby);
  };
  return (TurnRate(top) < kTurnRate) | (TurnRate(bottom) < kTurnRate) |
         (unrest(top) < kBothEdges * unrest(bottom)) | (unrest(bottom) < kBothEdges * unrest(top));
}

Trace TraceOf(const Curve& curve) {
  const int left = curve.crossings[0].x;
  const cv::Mat1f centre = Along(curve, &Crossing::centre);
  const cv::Mat1f level = Smoothed(centre, kSmoothing);
  const cv::Mat1f rest = Minus(centre, level);
  cv::Mat1b unread(centre.size(), 255);
  cv::Mat1f hollow = cv::Mat1f::zeros(centre.size());
  std::vector<float> heights;
  for (const Crossing& crossing : curve.crossings) {
    unread(crossing.x - left) = 0;
    hollow(crossing.x - left) = crossing.is_hollow ? 1 : 0;
    heights.push_back(crossing.Height());
  }
  const cv::Mat1f sizes = cv::abs(rest);
  const float usual = 1.48F * Quantile(sizes, 0.5);
  const cv::Mat1f hills = cv::abs(level - Smoothed(centre, 3 * kSmoothing));
  unread = Widened(unread | (sizes > kPeak * usual) | (hills > kPeak * usual), 2);
  unread |= Orderly(curve) | (TurnRate(centre) < kTurnRate) | (Smoothed(hollow, kNearby) > kHollow);
  cv::Mat1f read = cv::Mat1f::ones(centre.size());
  read.setTo(0, unread);
  const cv::Mat1f kept = Times(rest, read);
  const auto scaled = [](float value, float power, float share) {
    return value == 0 ? 0 : value / std::sqrt(power / share + 1e-6F);
  };
  return {left, Quantile(heights, 0.5) / 2 + 2 * usual + 1, usual, level,
          PerPixel(scaled, kept, Smoothed(Square(kept), kNearby), Smoothed(read, kNearby))};
}

}  // namespace

std::vector<Trace> FollowTraces(const Ink& ink) {
  std::vector<Trace> traces;
  for (const Curve& curve : FollowCurves(ink)) {
    Trace trace = TraceOf(curve);
    if (cv::countNonZero(trace.noise) >= kLeastColumns) traces.push_back(std::move(trace));
  }
  return traces;
}

}  // namespace copymove
