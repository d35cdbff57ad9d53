#include "detector/plots/traces.h"

#include <Eigen/Core>
#include <algorithm>
#include <cmath>

namespace copymove {

namespace {

// In columns: the width of a window, and how far apart anchors are at least.
constexpr int kWindow = 48;
constexpr int kAnchorGap = 6;
// Scales from a half to double are tried, in steps that move a window's ends by half a column.
constexpr int kStepsToDouble = 16;
constexpr int kScales = 2 * kStepsToDouble + 1;
// So many pairs of windows are grown, of those that correlate at least so well.
constexpr std::size_t kSeeds = 24;
constexpr float kLeastSeed = 0.65F;
// A stretch grows while its correlation stays above this.
constexpr double kAgreement = 0.55;
// In columns: the wrong shifts that are tried.
constexpr int kNearestRival = 4;
constexpr int kFarthestRival = 120;

double ScaleAt(int step) { return std::exp2(static_cast<double>(step) / kStepsToDouble - 1); }

float NoiseAt(const Trace& trace, double column) {
  if (column < 0 || column >= static_cast<double>(trace.noise.size() - 1)) return 0;
  const auto at = static_cast<std::size_t>(column);
  const float before = trace.noise[at];
  const float after = trace.noise[at + 1];
  if (before == 0 || after == 0) return 0;
  return before + (after - before) * static_cast<float>(column - static_cast<double>(at));
}

void AddWindows(const DescribedTrace& described, double scale, cv::Mat1f& windows) {
  cv::Mat1f window(1, kWindow);
  for (const float anchor : described.anchors) {
    for (int i = 0; i < kWindow; ++i)
      window(i) = NoiseAt(*described.trace, anchor + scale * (i - kWindow / 2.0));
    // A window that is mostly gap could agree by chance, so it stays shorter.
    windows.push_back(cv::Mat1f(window / std::max(cv::norm(window), std::sqrt(kWindow / 2.0))));
  }
}

double Correlation(const TracePair& pair, double shift = 0) {
  double ab = 0;
  double aa = 1e-9;
  double bb = 1e-9;
  for (int x = pair.first; x <= pair.last; ++x) {
    const float a = pair.a->noise[x];
    const float b = a == 0 ? 0 : NoiseAt(*pair.b, pair.InB(x) + shift);
    if (b == 0) continue;
    ab += a * b;
    aa += a * a;
    bb += b * b;
  }
  // Not knowing counts as a little disagreement, so that no fit gains by sliding into a gap.
  return ab / (std::sqrt(aa * bb) + 1);
}

void Refine(TracePair& pair) {
  pair.correlation = Correlation(pair);
  for (const double step : {1.0, 0.5, 0.25, 0.125}) {
    for (double TracePair::*end : {&TracePair::b_first, &TracePair::b_last}) {
      for (const double way : {-step, step}) {
        TracePair moved = pair;
        moved.*end += way;
        moved.correlation = Correlation(moved);
        if (moved.correlation > pair.correlation) pair = moved;
      }
    }
  }
}

// The stretch that agrees most, within one length of the pair's on either side.
TracePair Extended(const TracePair& pair) {
  const int length = pair.last - pair.first;
  const int end = std::min(pair.last + length, static_cast<int>(pair.a->noise.size()) - 1);
  TracePair best = pair;
  double most = 0;
  double sum = 0;
  for (int x = std::max(pair.first - length, 0), start = x; x <= end; ++x) {
    const float a = pair.a->noise[x];
    const float b = NoiseAt(*pair.b, pair.InB(x));
    if (a != 0 && b != 0) sum += 2 * a * b - kAgreement * (a * a + b * b);
    if (sum <= 0) {
      sum = 0;
      start = x + 1;
    } else if (sum > most && x > start) {
      most = sum;
      best = {pair.a, pair.b, start, x, pair.InB(start), pair.InB(x)};
    }
  }
  return best;
}

TracePair Grown(TracePair pair) {
  for (bool has_grown = true; has_grown;) {
    Refine(pair);
    const TracePair next = Extended(pair);
    has_grown = next.last - next.first > 1.2 * (pair.last - pair.first);
    pair = next;
  }
  Refine(pair);
  return pair;
}

void Measure(TracePair& pair) {
  int in_a = 0;
  int in_b = 0;
  for (int x = pair.first; x < pair.last; ++x) {
    const float a = pair.a->noise[x] * pair.a->noise[x + 1];
    const float b = NoiseAt(*pair.b, pair.InB(x)) * NoiseAt(*pair.b, pair.InB(x + 1));
    in_a += static_cast<int>(a < 0 && b != 0);
    in_b += static_cast<int>(b < 0 && a != 0);
  }
  pair.samples = std::min(in_a, in_b);
  const int farthest = std::min(kFarthestRival, (pair.last - pair.first) / 2);
  for (int shift = 2 * kNearestRival; shift <= 2 * farthest; ++shift) {
    pair.rival =
        std::max({pair.rival, Correlation(pair, shift / 2.0), Correlation(pair, -shift / 2.0)});
  }
}

std::vector<TracePair> Seeds(const DescribedTrace& a, const ScaledTrace& b) {
  using Windows = Eigen::Map<const Eigen::MatrixXf>;
  const Eigen::MatrixXf products = Windows(a.windows[0], kWindow, a.windows.rows).transpose() *
                                   Windows(b.windows[0], kWindow, b.windows.rows);
  const int count = b.plain->windows.rows;
  std::vector<TracePair> seeds;
  for (int j = 0; j < products.cols(); ++j) {
    for (int i = 0; i < products.rows(); ++i) {
      if (products(i, j) < kLeastSeed) continue;
      const double from = a.anchors[i];
      const double to = b.plain->anchors[j % count];
      if (a.trace == b.plain->trace && to < from + kWindow) continue;
      const double scale = ScaleAt(j / count);
      const int first = std::max(cvRound(from) - kWindow / 2, 0);
      const int last = std::min(first + kWindow, static_cast<int>(a.trace->noise.size()) - 1);
      seeds.push_back({a.trace, b.plain->trace, first, last, to + scale * (first - from),
                       to + scale * (last - from), products(i, j)});
    }
  }
  std::ranges::stable_sort(seeds, std::greater(), &TracePair::correlation);
  seeds.resize(std::min(seeds.size(), kSeeds));
  return seeds;
}

}  // namespace

DescribedTrace::DescribedTrace(const Trace& followed) : trace(&followed) {
  const std::vector<float>& noise = followed.noise;
  for (int x = kAnchorGap; x + kAnchorGap < std::ssize(noise); ++x) {
    const auto is_larger = [&](float other) { return std::abs(other) > std::abs(noise[x]); };
    const auto at = noise.begin() + x;
    if (*at == 0 || std::any_of(at - kAnchorGap, at + kAnchorGap + 1, is_larger)) continue;
    const float bend = at[-1] - 2 * *at + at[1];
    anchors.push_back(static_cast<float>(x) + (bend == 0 ? 0 : (at[-1] - at[1]) / (2 * bend)));
  }
  AddWindows(*this, 1, windows);
}

ScaledTrace::ScaledTrace(const DescribedTrace& described) : plain(&described) {
  for (int step = 0; step < kScales; ++step) AddWindows(described, ScaleAt(step), windows);
}

std::vector<TracePair> MatchTraces(const DescribedTrace& a, const ScaledTrace& b) {
  std::vector<TracePair> pairs;
  if (a.windows.empty() || b.windows.empty()) return pairs;
  for (const TracePair& seed : Seeds(a, b)) {
    const int middle = (seed.first + seed.last) / 2;
    if (std::ranges::any_of(pairs, [&](const TracePair& pair) {
          return middle >= pair.first && middle <= pair.last;
        }))
      continue;
    TracePair pair = Grown(seed);
    if (pair.last - pair.first < 3 * kWindow / 2 || pair.correlation < kAgreement ||
        (pair.a == pair.b && pair.b_first < (pair.first + pair.last) / 2.0))
      continue;
    Measure(pair);
    pairs.push_back(pair);
  }
  return pairs;
}

}  // namespace copymove
