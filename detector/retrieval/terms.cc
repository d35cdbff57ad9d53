#include "detector/retrieval/terms.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "detector/plots/dots.h"

namespace copymove {
namespace {

// The length of a keypoint's descriptor.
constexpr float kDescriptorLength = 640;
constexpr float kFullTurn = 2 * std::numbers::pi_v<float>;

// A frame is packed as 9 bits each of x and y, 6 of size, 1 for a mirror image and 7 of angle.
constexpr float kLastPlace = 511;
constexpr float kSmallestSize = 0.125F;
constexpr float kSizesToDouble = 6;
constexpr float kAngles = 128;

// No more windows, or dots, of one figure are indexed.
constexpr std::size_t kMostOfPlots = 600;
// A dot's neighbours are drawn on a grid of this side, which spans so many times their mean
// distance.
constexpr int kDotGrid = 8;
constexpr float kDotSpan = 3.2F;
// In cells of that grid: the width of each neighbour's mark.
constexpr float kDotSigma = 0.6F;

std::vector<Term> KeypointTerms(std::span<const Keypoint> keypoints) {
  float unit = 1 / kLastPlace;
  for (const Keypoint& k : keypoints) unit = std::max(unit, std::max(k.x, k.y) / kLastPlace);
  const auto bits = [](float value, int last) {
    return static_cast<std::uint32_t>(std::clamp(cvRound(value), 0, last));
  };
  std::vector<Term> terms;
  for (const Keypoint& k : keypoints) {
    terms.push_back(TermOf(k));
    terms.back().place =
        bits(k.x / unit, 511) << 23 | bits(k.y / unit, 511) << 14 |
        bits(kSizesToDouble * std::log2(std::abs(k.size) / unit / kSmallestSize), 63) << 8 |
        (k.size < 0 ? 128 : 0) | (cvRound(k.angle / kFullTurn * kAngles) & 127);
  }
  return terms;
}

std::vector<Term> RunTerms(std::span<const Strip> strips) {
  std::vector<Term> terms;
  for (std::uint32_t number = 0; number < strips.size(); ++number) {
    for (const Run& run : strips[number].Runs()) {
      terms.push_back(TermOf(run, 0));
      terms.back().place = number;
    }
  }
  return terms;
}

// `count` windows have each scale.
void AddWindows(const cv::Mat1f& windows, int count, std::vector<Term>& terms) {
  for (int row = 0; row < windows.rows; ++row) {
    Term& term = terms.emplace_back(Term{.place = static_cast<std::uint32_t>(row / count)});
    std::copy_n(windows[row], windows.cols, term.vector.begin());
  }
}

std::vector<Term> TraceTerms(std::span<const Trace> traces) {
  std::vector<Term> terms;
  for (const Trace& trace : traces) {
    const cv::Mat1f windows = DescribedTrace(trace).windows;
    AddWindows(windows, windows.rows, terms);
  }
  return terms;
}

std::vector<Term> DotTerms(const DescribedDots& cloud) {
  std::vector<Term> terms(cloud.neighbours.size());
  for (std::size_t i = 0; i < terms.size(); ++i) {
    float mean = 1e-6F;
    for (const int near : cloud.neighbours[i])
      mean += static_cast<float>(cv::norm(cloud.dots[near] - cloud.dots[i])) / kNeighbours;
    for (const int near : cloud.neighbours[i]) {
      const cv::Point2f mark = (cloud.dots[near] - cloud.dots[i]) * (kDotGrid / kDotSpan / mean) +
                               cv::Point2f(1, 1) * ((kDotGrid - 1) / 2.0F);
      for (int cell = 0; cell < kTermSize; ++cell) {
        const cv::Point2f off = cv::Point2f(cv::Point(cell % kDotGrid, cell / kDotGrid)) - mark;
        terms[i].vector[cell] += std::exp(-off.dot(off) / (2 * kDotSigma * kDotSigma));
      }
    }
    cv::normalize(terms[i].vector, terms[i].vector);
  }
  return terms;
}

std::vector<Term> Thinned(const std::vector<Term>& terms) {
  std::vector<Term> kept(std::min(terms.size(), kMostOfPlots));
  for (std::size_t i = 0; i < kept.size(); ++i) kept[i] = terms[i * terms.size() / kept.size()];
  return kept;
}

}  // namespace

std::vector<Term> TermsOf(const Description& picture, TermKind kind) {
  if (kind == TermKind::kKeypoint) return KeypointTerms(picture.keypoints);
  if (kind == TermKind::kRun) return RunTerms(picture.strips);
  const Plots& plots = picture.plots;
  return Thinned(kind == TermKind::kTrace ? TraceTerms(plots.traces)
                                          : DotTerms(DescribedDots(plots.dots)));
}

Term TermOf(const Keypoint& keypoint) {
  Term term;
  for (int i = 0; i < kTermSize; ++i)
    term.vector[i] = static_cast<float>(keypoint.descriptor[i]) / kDescriptorLength;
  return term;
}

Term TermOf(const Run& run, Flip flip) {
  Term term;
  for (int i = 0; i < kTermSize; ++i)
    term.vector[i] = SignUnder(flip, i / kRunQuarter) * run.descriptor[i];
  return term;
}

std::vector<Term> TermsOf(const ScaledTrace& trace) {
  std::vector<Term> terms;
  AddWindows(trace.windows, trace.plain->windows.rows, terms);
  return terms;
}

Keypoint FrameAt(std::uint32_t place) {
  const float size =
      kSmallestSize * std::exp2(static_cast<float>(place >> 8 & 63) / kSizesToDouble);
  return {static_cast<float>(place >> 23), static_cast<float>(place >> 14 & 511),
          (place & 128) != 0 ? -size : size, static_cast<float>(place & 127) * kFullTurn / kAngles};
}

}  // namespace copymove
