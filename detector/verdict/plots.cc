#include "detector/verdict/plots.h"

#include <algorithm>
#include <cmath>
#include <opencv2/imgproc.hpp>

#include "detector/geometry/regions.h"
#include "detector/policy/thresholds.h"

namespace copymove {

namespace {

// Two measurements of one sample share small peaks, which correlate up to about this.
constexpr double kSharedSignal = 0.7;
// A regular pattern fits at the right shift up to so many times as well as at a wrong one.
constexpr double kOverRival = 1.6;
constexpr double kHighestCorrelation = 0.995;
// So many standard errors beyond that make one step of evidence.
constexpr double kErrorsPerStep = 2.5;
// In powers of ten: about so many maps of dots are tried, and so many make one step of evidence.
// Dots are less independent than the count takes them to be.
constexpr double kMapsTried = 12;
constexpr double kPowersPerStep = 8;
// Dots of which this share fit a step further on too are a pattern.
constexpr double kLatticeRival = 0.4;

std::string Rounded(double value) { return cv::format("%.2f", std::floor(100 * value) / 100); }

double LevelAt(const Trace& trace, double column) {
  return trace.level[std::clamp(cvRound(column), 0, static_cast<int>(trace.level.size()) - 1)];
}

Region Ribbon(const Trace& trace, double first, double last, cv::Size image) {
  std::vector<cv::Point> line;
  for (int x = cvRound(first); x <= cvRound(last); ++x)
    line.emplace_back(trace.left + x, cvRound(LevelAt(trace, x)));
  const int reach = cvCeil(trace.reach);
  const cv::Rect box = Inflate(cv::boundingRect(line), reach) & cv::Rect({}, image);
  cv::Mat1b mask = cv::Mat1b::zeros(box.size());
  for (cv::Point& point : line) point -= box.tl();
  cv::polylines(mask, line, false, 255, 2 * reach + 1);
  return RegionOf(mask, box.tl());
}

Warp MapOf(const TracePair& pair) {
  const double wide = (pair.b_last - pair.b_first) / (pair.last - pair.first);
  const double tall = pair.b->size / pair.a->size;
  std::vector<double> lifts;
  for (int x = pair.first; x <= pair.last; ++x)
    lifts.push_back(LevelAt(*pair.b, pair.InB(x)) - tall * LevelAt(*pair.a, x));
  std::ranges::sort(lifts);
  return {wide, 0,    pair.b->left + pair.b_first - wide * (pair.a->left + pair.first),
          0,    tall, lifts[lifts.size() / 2]};
}

}  // namespace

Clone ScorePlots(const TracePair& pair, cv::Size first, cv::Size second) {
  const auto fisher = [](double r) { return std::atanh(std::min(r, kHighestCorrelation)); };
  const double innocent = std::max(kSharedSignal, kOverRival * pair.rival);
  const double errors = (fisher(pair.correlation) - fisher(innocent)) * std::sqrt(pair.samples);
  const double evidence = std::min(errors / kErrorsPerStep, kMostEvidence);
  if (evidence <= 0) return {.evidence = evidence};
  return {
      .a = Ribbon(*pair.a, pair.first, pair.last, first),
      .b = Ribbon(*pair.b, pair.b_first, pair.b_last, second),
      .affine = TopRows(MapOf(pair)),
      .similarity = pair.correlation,
      .evidence = evidence,
      .reasons = {"For a copy: the two traces have the same noise over " +
                      std::to_string(pair.samples) + " independent samples (correlation " +
                      Rounded(pair.correlation) +
                      "). Two measurements share their peaks, and not their noise.",
                  "For a copy: slid along each other, they correlate at no more than " +
                      Rounded(pair.rival + 0.01) + ", so this is no regular pattern.",
                  "Note: one measurement is often rightly shown twice, as a control or enlarged."}};
}

Clone ScorePlots(const DotPair& pair, cv::Size first, cv::Size second) {
  const double share = (pair.shared - 0.5) / pair.dots;
  if (share <= pair.chance || pair.rival >= kLatticeRival) return {.evidence = 0};
  const double powers = pair.shared * std::log10(share / pair.chance) +
                        (pair.dots - pair.shared) * std::log10((1 - share) / (1 - pair.chance));
  const cv::Rect in_b(cv::Point(Apply(pair.map, pair.box.tl())),
                      cv::Point(Apply(pair.map, pair.box.br())));
  return {.a = RegionOf(pair.box & cv::Rect({}, first)),
          .b = RegionOf(in_b & cv::Rect({}, second)),
          .affine = TopRows(pair.map),
          .similarity = 1.0 * pair.shared / pair.dots,
          .evidence = std::min((powers - kMapsTried) / kPowersPerStep, kMostEvidence),
          .reasons = {
              "For a copy: " + std::to_string(pair.shared) + " of " + std::to_string(pair.dots) +
                  " lone dots lie in the same places in both plots. Chance gives about " +
                  std::to_string(cvRound(pair.chance * pair.dots)) + ".",
              "Note: one sample is often rightly shown twice, under other gates or colours."}};
}

}  // namespace copymove
