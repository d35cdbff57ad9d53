#include "detector/growth/hypotheses.h"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <cmath>
#include <optional>

#include "detector/search/consensus.h"

namespace copymove {
namespace {

constexpr double kMaxScale = 9;
constexpr double kMaxStretch = 2;
// Nearly that of unrelated content: compression and noise leave a faint copy little more.
constexpr double kMaxSeedResidual = 1.6;
// A seed that fits worse than this is tried in coarser layers, while it has so many pixels a side.
constexpr double kPoorResidual = 0.8;
constexpr double kMinCoarseSide = 12;
// In pixels of the image: failing that, one this wide is tried on its shading.
constexpr double kMinShadingSide = 48;
// Joined seeds may reach beyond a copy, so a single one of like priority is grown first.
constexpr double kJoinedPriority = 0.4;
// Lanes and cells repeat within a panel by nature, and would use up the trials.
constexpr double kOtherPanelPriority = 2;
// In pixels of its layer: a map that moves less has slid along a gradient onto the seed itself.
constexpr double kMinSeedMove = 6;
// In grey levels. Background with less texture agrees with itself anywhere, and so does any
// place with less than the second. Their priority is low.
constexpr float kBlankTexture = 0.3F;
constexpr float kFlatTexture = 0.02F;
constexpr double kBlankPriority = 0.05;
// As a share of JPEG's first step: the texture that the edges of its flat blocks make.
constexpr float kBlockTexture = 0.08F;
// Compression would not leave a true copy of such texture a better fit than this.
constexpr double kLeastFaintResidual = 0.4;

// Whether the map lays rows or columns of JPEG's blocks on each other.
bool KeepsBlockLines(const Hypothesis& hypothesis) {
  const cv::Point2d move = Apply(hypothesis.link.warp, hypothesis.centre) - hypothesis.centre;
  const auto is_whole = [](double by) { return std::abs(std::remainder(by, kJpegBlock)) < 0.3; };
  return hypothesis.link.IsWithinOneScene() && (is_whole(move.x) || is_whole(move.y));
}

// `side` is in pixels of its layer.
double PriorityOf(const Hypothesis& hypothesis, double side) {
  const Link& link = hypothesis.link;
  const Scene& scene = *link.a;
  const Layer& layer = scene.layers[hypothesis.layer];
  const float of_blocks = scene.compression ? kBlockTexture * scene.compression->steps(0, 1) : 0;
  const float least = std::max(kFlatTexture, KeepsBlockLines(hypothesis) ? of_blocks : 0);
  const double each = 1 / static_cast<double>(hypothesis.points.size());
  double blank = 0;
  double faint = 0;
  for (const cv::Point p : hypothesis.points) {
    if (!cv::Rect({}, layer.grey.size()).contains(p)) continue;
    const float texture = std::abs(layer.texture(p));
    if (texture < least || (texture < kBlankTexture && scene.IsBackground(layer.grey(p))))
      blank += each;
    if (texture < of_blocks) faint += each;
  }
  const double residual = std::max(hypothesis.residual, kLeastFaintResidual * faint);
  // Chance bends a small seed to fit; a copy is seldom stretched.
  const double bent = 3 * std::log(PoseOf(Tangent(link.warp, hypothesis.centre)).stretch);
  const bool crosses =
      link.IsWithinOneScene() &&
      scene.PanelAt(hypothesis.centre) != scene.PanelAt(Apply(link.warp, hypothesis.centre));
  return side * std::lerp(1, kBlankPriority, blank) * (std::log(2 / (residual + 0.01)) - bent) *
         (crosses ? kOtherPanelPriority : 1);
}

std::optional<Hypothesis> ExamineIn(const Seed& seed, double seen_at, const Scene& first,
                                    const Scene& second,
                                    cv::Mat1f Layer::*plane = &Layer::texture) {
  Link link{&first, &second, seed.map, false, plane, seed.inverted};
  const double shrink = std::min(1.0, PoseOf(seed.map).scale);
  const bool reverse = shrink < 0.98;
  if (reverse) link = link.Reversed();
  const int layer = std::clamp(static_cast<int>(std::floor(std::log2(seen_at * shrink) + 0.3)), 0,
                               link.a->Coarsest());
  const double pixel = 1 << layer;
  Points points;
  points.reserve(seed.points.size());
  cv::Point2d centre;
  for (const cv::Point2d from : seed.points) {
    const cv::Point2d to = Apply(seed.map, from);
    if (!first.IsPicture(from) || !second.IsPicture(to)) continue;
    points.emplace_back((reverse ? to : from) / pixel);
    centre += reverse ? to : from;
  }
  if (2 * points.size() < seed.points.size()) return std::nullopt;
  centre /= static_cast<double>(points.size());
  const Alignment aligned = AlignIn(link, layer, points);
  link.warp = aligned.warp;
  const Warp map = Tangent(link.warp, centre);
  if (aligned.residual > kMaxSeedResidual || !IsPlausible(map) ||
      (link.IsWithinOneScene() && Displacement(map, centre) < kMinSeedMove * pixel)) {
    return std::nullopt;
  }
  Hypothesis hypothesis{link, layer, std::move(points), centre, aligned.residual};
  hypothesis.priority = PriorityOf(hypothesis, seed.side * shrink / pixel);
  return hypothesis;
}

// Where the fine detail is only noise or compression, the shapes of a coarser layer may still fit.
std::optional<Hypothesis> ExamineOne(const Seed& seed, const Scene& first, const Scene& second) {
  if (!IsPlausible(seed.map)) return std::nullopt;
  std::optional<Hypothesis> best = ExamineIn(seed, seed.pixel, first, second);
  // NOLINTBEGIN(bugprone-float-loop-counter): doubling is exact.
  for (double pixel = 2 * seed.pixel;
       seed.side >= kMinCoarseSide * pixel && (!best || best->residual > kPoorResidual);
       pixel *= 2) {
    std::optional<Hypothesis> coarse = ExamineIn(seed, pixel, first, second);
    if (coarse && coarse->residual < kPoorResidual) best = std::move(coarse);
  }
  // NOLINTEND(bugprone-float-loop-counter)
  if (seed.side >= kMinShadingSide && !seed.inverted && (!best || best->residual > kPoorResidual)) {
    std::optional<Hypothesis> shaded =
        ExamineIn(seed, std::max(seed.pixel, 2.0), first, second, &Layer::grey);
    if (shaded && (!best || shaded->residual < best->residual)) best = std::move(shaded);
  }
  return best;
}

std::vector<std::optional<Hypothesis>> ExamineEach(std::span<const Seed> seeds, const Scene& first,
                                                   const Scene& second) {
  std::vector<std::optional<Hypothesis>> examined(seeds.size());
  tbb::parallel_for(std::size_t{0}, seeds.size(),
                    [&](std::size_t i) { examined[i] = ExamineOne(seeds[i], first, second); });
  return examined;
}

}  // namespace

bool IsPlausible(const Warp& map) {
  const Pose pose = PoseOf(map);
  return pose.scale <= kMaxScale && pose.scale >= 1 / kMaxScale && pose.stretch <= kMaxStretch;
}

std::vector<Hypothesis> Examine(std::span<const Seed> seeds, const Scene& first,
                                const Scene& second) {
  std::vector<std::optional<Hypothesis>> examined = ExamineEach(seeds, first, second);
  std::vector<Hypothesis> hypotheses;
  std::vector<Seed> doubtful;
  for (std::size_t i = 0; i < seeds.size(); ++i) {
    if (!seeds[i].inverted && (!examined[i] || examined[i]->residual > kPoorResidual))
      doubtful.push_back(seeds[i]);
    if (examined[i]) hypotheses.push_back(std::move(*examined[i]));
  }
  for (auto& joined : ExamineEach(JoinSeeds(doubtful, &first == &second), first, second)) {
    if (!joined) continue;
    joined->priority *= kJoinedPriority;
    hypotheses.push_back(std::move(*joined));
  }
  return hypotheses;
}

}  // namespace copymove
