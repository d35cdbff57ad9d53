#include "detector/verification/growth.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "detector/regions.h"
#include "detector/verification/agreement.h"
#include "detector/verification/alignment.h"
#include "detector/verification/filters.h"
#include "detector/verification/overlay.h"

namespace copymove {
namespace {

constexpr int kMaxRounds = 10;
constexpr std::size_t kCorePoints = 2000;
constexpr int kAlignmentSteps = 8;
// In pixels: the rim of a region, where a paste may be blended and filters see outside it.
constexpr int kRim = 3;
// A region that grew by less than this share, and stayed clear of its frame, is complete.
constexpr double kSettledGrowth = 0.15;
// In pixels: a map that comes this close to one that keeps the pixel grid is tried as that one.
constexpr double kSnapDistance = 0.75;
// A seed that fits no better than this once it has grown is given up.
constexpr double kMaxMisfit = 2.5;
constexpr int kMinArea = 60;
// In pixels: enough of a region to judge it by.
constexpr int kLargeBox = 200 * 200;
// A score that pixels which cannot tell do not reach.
constexpr double kSureAgreement = 0.3;
// In pixels: how far beyond the region each round looks, at least.
constexpr int kMinMargin = 16;
// Side b is never much smaller than side a, and a map beyond the other two has run away.
constexpr double kMinScale = 0.75;
constexpr double kMaxScale = 3;
constexpr double kMaxStretch = 2;
// In pixels: a map that moves less has slid along a gradient into matching the region with itself.
constexpr double kMinMove = 4;

// The nearest map that takes whole pixels to whole pixels.
Affine OnGrid(const Affine& map, const cv::Rect& box) {
  Affine snapped = map;
  for (double& value : snapped.val) value = std::round(value);
  const cv::Point2d centre = (box.tl() + box.br()) / 2;
  const cv::Point shift = Apply(map, centre) - Apply(snapped, centre);
  return Compose(Translation(shift), snapped);
}

// Small holes are pixels that could not tell, or chance. A large one is something that differs.
void FillHoles(Region& region, const Overlay& overlay, const Agreement& agreement) {
  const cv::Rect frame = Inflate(region.box, 1);
  const std::vector<Region> gaps = ConnectedRegions(~MaskIn(region, frame), 0);
  const int small = agreement.exact ? kMinArea : region.area / 20;
  for (const Region& hole : std::span(gaps).subspan(1)) {
    const cv::Rect box = hole.box + frame.tl() - overlay.frame.tl();
    if (hole.area < small || cv::mean(agreement.score(box), hole.mask)[0] > -kSureAgreement) {
      Paint(hole, region.mask, {1, 1});
    }
  }
  region = RegionOf(region.mask & overlay.valid(region.box - overlay.frame.tl()), region.box.tl());
}

// The agreeing pixels that are connected to the region so far.
Region Extend(const Region& region, const Overlay& overlay, const Agreement& agreement) {
  cv::Mat1b agreeing = agreement.score > 0;
  cv::morphologyEx(agreeing, agreeing, cv::MORPH_OPEN, DiscOf(2));
  Region extended;
  for (Region& part : ConnectedRegions(agreeing, kMinArea)) {
    part.box += overlay.frame.tl();
    if (SharedArea(part, region) == 0) continue;
    FillHoles(part, overlay, agreement);
    extended = Union(extended, part);
  }
  return extended;
}

class Grower {
 public:
  Grower(const Hypothesis& hypothesis, const Scene& scene) : scene_(scene), map_(hypothesis.map) {
    region_ = Dilate(RegionOf(hypothesis.seed), 2, scene.grey.size());
    cv::morphologyEx(region_.mask, region_.mask, cv::MORPH_CLOSE, DiscOf(3));
    Recentre();
    if (PoseOf(map_).scale < 1) Reverse();
  }

  Growth Run(const std::function<bool(const Pair&)>& worth_finishing) {
    bool asked = false;
    int margin = kMinMargin;
    for (int round = 0; round < kMaxRounds; ++round) {
      if (!Refine()) return {std::nullopt, work_};
      if (round == 1) FaceThePaste();
      Overlay overlay = Lay(map_, margin);
      const std::vector<cv::Point> core = Core(overlay);
      if (core.empty()) return {std::nullopt, work_};
      MatchTone(overlay, core);
      const int before = region_.area;
      const Agreement agreement = MeasureAgreement(overlay, core);
      exact_ = agreement.exact;
      region_ = Extend(region_, overlay, agreement);
      const cv::Rect reach = Inflate(region_.box, kRim) & window_;
      const bool clear = (reach & overlay.frame) == reach;
      if (clear && (exact_ || (round > 0 && region_.area < (1 + kSettledGrowth) * before))) break;
      if (region_.box.area() > kLargeBox && !std::exchange(asked, true) &&
          !worth_finishing(AsPair()))
        break;
      margin = clear ? kMinMargin : kMinMargin + cvRound(0.6 * std::sqrt(region_.area));
    }
    if (exact_ && KeepsJpegBlocks(map_)) AddEdgeBlocks();
    // Unless the sides are equal, the filters see the outside a little before the outline.
    if (!exact_) region_ = Dilate(region_, 1, scene_.grey.size());
    if (region_.area == 0) return {std::nullopt, work_};
    return {AsPair(), work_};
  }

 private:
  [[nodiscard]] Pair AsPair() const {
    return {region_, Transform(region_, map_, scene_.grey.size()), map_};
  }

  void Recentre() {
    const cv::Point centre = (region_.box.tl() + region_.box.br()) / 2;
    window_ =
        (Inflate({centre, centre}, kGrowthReach) | region_.box) & cv::Rect({}, scene_.grey.size());
  }

  void Reverse() {
    region_ = Transform(region_, map_, scene_.grey.size());
    map_ = Invert(map_);
    Recentre();
  }

  Overlay Lay(const Affine& map, int margin) {
    Overlay overlay = LayOver(scene_, map, Inflate(region_.box, margin) & window_);
    work_ += overlay.frame.area();
    return overlay;
  }

  [[nodiscard]] std::vector<cv::Point> Core(const Overlay& overlay) const {
    return SamplePoints(Interior(MaskIn(region_, overlay.frame) & overlay.valid, kRim),
                        kCorePoints);
  }

  // The typical squared difference in detail under a map.
  double Residual(const Affine& map) {
    if (region_.area == 0) return std::numeric_limits<double>::infinity();
    const Overlay overlay = Lay(map, kRim + 1);
    const cv::Mat1f difference = overlay.a - overlay.b;
    return Quantile(ValuesAt(Square(difference - LocalMean(difference, 5)), Core(overlay)), 0.68);
  }

  // Resampling the source repeats what the forger did, while resampling the paste adds to it.
  void FaceThePaste() {
    if (KeepsGrid(map_) || PoseOf(map_).scale > 1 / kMinScale) return;
    Grower reversed = *this;
    reversed.Reverse();
    if (reversed.Residual(reversed.map_) < Residual(map_)) Reverse();
  }

  // Compression leaves such a copy exact, except in the blocks that its outline cuts.
  void AddEdgeBlocks() {
    if (region_.area == 0) return;
    const Overlay overlay = Lay(map_, kMinMargin);
    const auto within = [&](int pixels) {
      return MaskIn(Dilate(region_, pixels, scene_.grey.size()), overlay.frame);
    };
    const std::vector<cv::Point> ring =
        SamplePoints(within(3) & ~within(1) & overlay.valid, kCorePoints);
    if (ring.empty()) return;
    const cv::Mat1b agreeing =
        (MeasureAgreement(overlay, ring).score > kSureAgreement) & within(kJpegBlock);
    region_ = Union(region_, RegionOf(agreeing, overlay.frame.tl()));
  }

  // Returns whether the two sides fit at all.
  bool Refine() {
    if (region_.area == 0) return false;
    if (exact_ && KeepsGrid(map_)) return true;
    const Overlay overlay = Lay(map_, kRim + 1);
    const Alignment aligned = Align(Texture(overlay.a), Texture(overlay.b), Core(overlay),
                                    Affine::eye(), kAlignmentSteps);
    if (aligned.misfit > kMaxMisfit) return false;
    const Affine to_frame = Translation(-overlay.frame.tl());
    map_ = Compose(Compose(map_, Invert(to_frame)), Compose(aligned.map, to_frame));

    // Resampling smooths noise, which flatters a map that needs it.
    constexpr double kSmoothingBonus = 1.15;
    const Affine snapped = OnGrid(map_, region_.box);
    if (Disagreement(snapped, map_, region_.box) < kSnapDistance &&
        Residual(snapped) <= kSmoothingBonus * Residual(map_)) {
      map_ = snapped;
    }
    const Pose pose = PoseOf(map_);
    return Disagreement(map_, Affine::eye(), region_.box) > kMinMove &&
           pose.stretch < kMaxStretch && pose.scale > kMinScale / kMaxStretch &&
           pose.scale < kMaxScale;
  }

  const Scene& scene_;
  Affine map_;
  Region region_;
  cv::Rect window_;  // The region stays inside it.
  bool exact_ = false;
  std::int64_t work_ = 0;
};

}  // namespace

Growth Grow(const Hypothesis& hypothesis, const Scene& scene,
            const std::function<bool(const Pair&)>& worth_finishing) {
  return Grower(hypothesis, scene).Run(worth_finishing);
}

}  // namespace copymove
