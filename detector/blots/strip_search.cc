#include "detector/blots/strip_search.h"

#include <Eigen/Core>
#include <algorithm>
#include <cmath>

#include "detector/blots/sliding.h"
#include "detector/blots/strips.h"

namespace copymove {
namespace {

// So many pairs of runs are aligned for a strip against others, and against itself.
constexpr std::size_t kTrials = 14;
constexpr std::size_t kOwnTrials = 6;
// No more of those are with one other strip.
constexpr std::size_t kTrialsOfOne = 4;
// Descriptions that correlate less are not tried.
constexpr float kLeastLikeness = 0.7F;
// Single bands are alike by nature, so each doubling of their number counts for this much.
constexpr float kBandsBonus = 0.45F;
// Runs are not stretched by more along one axis than along the other.
constexpr float kMaxRunStretch = 2.4F;

struct RunMatch {
  const Run* own;
  const Strip* strip;
  const Run* other;
  Flip flip;
  float priority;
};

bool MayBeOne(const Run& one, const Run& other, bool one_strip) {
  const float stretch = one.box.width * other.box.height / (one.box.height * other.box.width);
  if (stretch > kMaxRunStretch || stretch * kMaxRunStretch < 1) return false;
  return !one_strip || (&one < &other && 20 * (one.box & other.box).area() < one.box.area());
}

// Whether the map lays the match's runs on each other.
bool Follows(const Warp& map, const Run& from, const Run& to) {
  const auto middle = [](const Run& run) { return cv::Point2d(run.box.tl() + run.box.br()) / 2; };
  const cv::Point2d miss = Apply(map, middle(from)) - middle(to);
  return std::abs(miss.x) < 3 + 0.05 * to.box.width && std::abs(miss.y) < 2 + to.box.height / 2 &&
         std::abs(std::abs(map(0, 0)) * from.box.width - to.box.width) < 0.15 * to.box.width;
}

Flip FlipOf(const Warp& map) { return (map(0, 0) < 0 ? 1 : 0) + (map(1, 1) < 0 ? 2 : 0); }

// The best few that differ in their maps.
void AddMatches(const Strip& own, const Strip& other, std::vector<RunMatch>& matches) {
  using Quarters = Eigen::Map<const Eigen::Array<float, kRunQuarter, 4>>;
  const bool one_strip = &own == &other;
  std::vector<RunMatch> found;
  const std::vector<Run>& runs = other.Runs();
  for (const Run& run : own.Runs()) {
    RunMatch best{.priority = 0};
    for (const Run& match : runs) {
      if (!MayBeOne(run, match, one_strip)) continue;
      const Eigen::Array4f sums =
          (Quarters(run.descriptor.data()) * Quarters(match.descriptor.data())).colwise().sum();
      if (sums.abs().sum() < kLeastLikeness) continue;
      for (Flip flip = 0; flip < 4; ++flip) {
        float likeness = 0;
        for (int quarter = 0; quarter < 4; ++quarter)
          likeness += SignUnder(flip, quarter) * sums[quarter];
        if (likeness < kLeastLikeness) continue;
        const float priority = PriorityOf(likeness, std::min(run.bands, match.bands));
        if (priority > best.priority) best = {&run, &other, &match, flip, priority};
      }
    }
    if (best.priority > 0) found.push_back(best);
  }
  std::ranges::stable_sort(found, std::greater(), &RunMatch::priority);
  const std::size_t first = matches.size();
  for (const RunMatch& match : found) {
    if (matches.size() - first == (one_strip ? kOwnTrials : kTrialsOfOne)) break;
    // One more start is allowed for each map, since the first may lie half outside the copy.
    const auto same =
        std::ranges::count_if(std::span(matches).subspan(first), [&](const RunMatch& kept) {
          return kept.flip == match.flip &&
                 Follows(MapBetween(*kept.own, *kept.other, kept.flip), *match.own, *match.other);
        });
    if (same < 2) matches.push_back(match);
  }
}

// Whether the pair holds most of the match's own run, and lays it on the other.
bool Explains(const StripPair& pair, const Strip& own, const RunMatch& match) {
  const auto holds = [&](const Strip* a, const Run& from, const Strip* b, const Run& to) {
    return pair.a == a && pair.b == b && Follows(pair.map, from, to) &&
           (cv::Rect2f(pair.lanes) & from.box).area() > 0.7 * from.box.area();
  };
  return FlipOf(pair.map) == match.flip && (holds(&own, *match.own, match.strip, *match.other) ||
                                            holds(match.strip, *match.other, &own, *match.own));
}

}  // namespace

float PriorityOf(float likeness, int bands) {
  return kBandsBonus * std::log2(static_cast<float>(bands)) - std::log(1.01F - likeness);
}

std::vector<StripPair> MatchStrip(const Strip& strip, std::span<const Strip* const> others) {
  std::vector<RunMatch> matches;
  for (const Strip* other : others) AddMatches(strip, *other, matches);
  std::ranges::stable_sort(matches, std::greater(), &RunMatch::priority);
  std::vector<Slide> slides;
  if (std::ranges::count(others, &strip) > 0) slides = SlideAlong(ValuesOf(strip));
  for (const Slide& slide : slides) matches.push_back({&slide.from, &strip, &slide.to, slide.flip});
  std::vector<StripPair> pairs;
  std::size_t trials = 0;
  for (const RunMatch& match : matches) {
    const auto explains = [&](const StripPair& pair) { return Explains(pair, strip, match); };
    if (std::ranges::any_of(pairs, explains) || (match.strip != &strip && ++trials > kTrials))
      continue;
    if (const auto pair = AlignStrips(strip, *match.own, *match.strip, *match.other, match.flip))
      pairs.push_back(*pair);
  }
  return pairs;
}

}  // namespace copymove
