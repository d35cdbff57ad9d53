#include "detector/growth/growth.h"

#include <algorithm>
#include <cmath>
#include <opencv2/imgproc.hpp>

#include "detector/growth/outline.h"

namespace copymove {
namespace {

constexpr int kMaxRounds = 12;
constexpr std::size_t kCorePoints = 1500;
// If one in so many of the core is exact, that is the copy, and the rest merely looks alike.
constexpr std::size_t kExactShare = 8;
constexpr std::size_t kMinExactPoints = 24;
// In pixels: the rim of a region, where a paste may be blended and filters see outside it.
constexpr int kRim = 3;
// A region that grew by less than this share, and stayed clear of its frame, is complete.
constexpr double kSettledGrowth = 0.1;
// In pixels: a map that comes this close to one that keeps the pixel grid is tried as that one.
constexpr double kSnapDistance = 0.75;
// A seed that fits no better than this once it has grown is given up.
constexpr double kMaxResidual = 2.2;
// In pixels: how far beyond the region each round looks, at least.
constexpr int kMinMargin = 14;
// In pixels: a map that moves less has slid along a gradient into matching the region with itself.
constexpr double kMinMove = 4;
// A region whose box has more pixels goes on growing in a coarser layer, unless it is exact. Its
// outline is then drawn again in each finer one, up to the second size.
constexpr int kLargeBox = 260 * 260;
constexpr int kLargestOutlined = 900 * 900;
// In pixels: a smaller region cannot show that its corners were pulled apart. A warp that bends
// must leave at most this share of the residual.
constexpr int kMinBentArea = 900;
constexpr double kBendingBenefit = 0.88;
// In a finer layer the outline moves by at most so many pixels, and only if this share still
// agrees.
constexpr int kBand = 5;
constexpr double kKeptShare = 0.7;

// The nearest map that takes whole pixels to whole pixels.
Warp OnGrid(const Warp& warp, cv::Point2d centre) {
  Warp snapped = Tangent(warp, centre);
  for (double& value : snapped.val) value = std::round(value);
  const cv::Point shift = Apply(warp, centre) - Apply(snapped, centre);
  return Shift(shift) * snapped;
}

class Grower {
 public:
  explicit Grower(const Hypothesis& hypothesis) : link_(hypothesis.link), layer_(hypothesis.layer) {
    region_ = Dilate(RegionOf(hypothesis.points), 2, LayerSize());
    if (region_.area == 0) return;
    cv::morphologyEx(region_.mask, region_.mask, cv::MORPH_CLOSE, cv::Mat1b(5, 5, 1));
    region_.area = cv::countNonZero(region_.mask);
  }

  Growth Run() {
    if (!Spread()) return {std::nullopt, work_};
    while (layer_ > 0) Descend();
    // Unless the sides are equal, the filters see the outside a little before the outline.
    if (!exact_) region_ = Dilate(region_, 1, LayerSize());
    if (link_.IsWithinOneScene()) KeepOneHalf();
    if (region_.area == 0) return {std::nullopt, work_};
    const Region b = Transform(region_, link_.warp, link_.b->size());
    if (b.area == 0) return {std::nullopt, work_};
    return {AlignedPair{link_, region_, b, exact_ ? 0 : residual_}, work_};
  }

 private:
  [[nodiscard]] cv::Size LayerSize() const { return link_.a->layers[layer_].grey.size(); }

  // Sides that mirror onto each other grow into one region, of which each is then given its half.
  void KeepOneHalf() {
    const Warp map = Tangent(link_.warp, CentreOf(region_));
    if (Disagreement(map * map, Warp(), region_.box) > 2 * kMinMove ||
        10 * SharedArea(region_, Transform(region_, link_.warp, LayerSize())) < region_.area)
      return;
    // The direction in which the map moves points most.
    const cv::Matx22d change = map.get_minor<2, 2>(0, 0) - cv::Matx22d::eye();
    const int axis = cv::norm(change.row(0)) >= cv::norm(change.row(1)) ? 0 : 1;
    cv::Mat1b half = region_.mask.clone();
    for (int y = 0; y < half.rows; ++y) {
      for (int x = 0; x < half.cols; ++x) {
        if (change(axis, 0) * (x + region_.box.x) + change(axis, 1) * (y + region_.box.y) +
                map(axis, 2) <
            0)
          half(y, x) = 0;
      }
    }
    region_ = RegionOf(half, region_.box.tl());
  }

  [[nodiscard]] cv::Rect BoxInImage() const {
    return {region_.box.tl() * (1 << layer_), region_.box.size() * (1 << layer_)};
  }

  Overlay Lay(const Link& link, int margin) {
    Overlay overlay = LayOver(link, layer_, Inflate(region_.box, margin));
    work_ += overlay.frame.area();
    return overlay;
  }

  [[nodiscard]] Points Core(const Overlay& overlay) const {
    return SamplePoints(Interior(MaskIn(region_, overlay.frame), kRim) & overlay.picture,
                        kCorePoints);
  }

  // Makes the sides as alike as a copy's would be, and says where they agree.
  std::optional<Agreement> Compare(Overlay& overlay) {
    Points core = Core(overlay);
    if (core.empty()) return std::nullopt;
    if (layer_ == 0 && KeepsGrid(link_.warp) && !link_.a->compression) {
      Points part = ExactPart(overlay, core);
      if (part.size() >= std::max(kMinExactPoints, core.size() / kExactShare))
        core = std::move(part);
    }
    exact_ = IsExact(overlay, core);
    if (exact_) return MeasureAgreement(overlay, core);
    MarkBlank(overlay, link_);
    const bool retoned = MatchTone(overlay, core);
    MatchSharpness(overlay, core);
    const bool reshaded = MatchShading(overlay, MaskIn(region_, overlay.frame), core);
    return MeasureAgreement(overlay, core, retoned || reshaded);
  }

  // Aligns and extends in turn. Returns whether anything is left.
  bool Spread() {
    int margin = kMinMargin;
    for (int round = 0;; ++round) {
      if (!Refine()) return false;
      Overlay overlay = Lay(link_, margin);
      const std::optional<Agreement> agreement = Compare(overlay);
      if (!agreement) return false;
      const int before = region_.area;
      region_ = Extend(region_, overlay, *agreement);
      if (region_.area == 0) return false;
      const cv::Rect reach = Inflate(region_.box, kRim) & cv::Rect({}, LayerSize());
      const bool clear = (reach & overlay.frame) == reach;
      const bool settled = exact_ || (round > 0 && region_.area < (1 + kSettledGrowth) * before);
      if ((clear && settled) || round == kMaxRounds) {
        region_ = Complete(region_, overlay, *agreement);
        if (exact_ && KeepsJpegBlocks(link_.warp) && link_.a->compression) AddEdgeBlocks();
        return region_.area > 0;
      }
      if (!exact_ && region_.box.area() > kLargeBox && layer_ < link_.a->Coarsest())
        MoveTo(layer_ + 1);
      margin = kMinMargin + (clear ? 0 : cvRound((exact_ ? 1 : 0.5) * std::sqrt(region_.area)));
    }
  }

  void MoveTo(int layer) {
    const Warp zoom = Zoom(std::exp2(layer_ - layer));
    layer_ = layer;
    region_ = Transform(region_, zoom, LayerSize());
  }

  // Goes one layer finer, where the outline may move a little.
  void Descend() {
    MoveTo(layer_ - 1);
    if (region_.box.area() > kLargestOutlined) return;
    const Link coarse = link_;
    if (!Refine()) {
      link_ = coarse;
      return;
    }
    Overlay overlay = Lay(link_, 2 * kBand);
    const std::optional<Agreement> agreement = Compare(overlay);
    if (!agreement || (exact_ && layer_ == 0 && Spread()) || region_.area == 0) return;
    const cv::Mat1b was = MaskIn(region_, overlay.frame);
    const Region now = Complete(Extend(region_, overlay, *agreement), overlay, *agreement);
    // Where the fine detail is gone, the coarse outline is the better one.
    if (now.area < kKeptShare * region_.area) return;
    region_ = RegionOf((MaskIn(now, overlay.frame) & Widened(was, kBand)) | Interior(was, kBand),
                       overlay.frame.tl());
  }

  // The typical squared difference in detail under a warp, near the middle of the region.
  double Residual(const Warp& warp) {
    constexpr int kReach = 48;
    const cv::Point middle =
        SamplePoints(region_.mask, 3).at(region_.area < 3 ? 0 : 1) + region_.box.tl();
    const Overlay overlay = LayOver(link_.With(warp), layer_,
                                    Inflate({middle, middle}, kReach) & Inflate(region_.box, kRim));
    const cv::Mat1f difference = Minus(overlay.a, overlay.b);
    return Quantile(ValuesAt(Square(Minus(difference, LocalMean(difference, 5))), Core(overlay)),
                    0.68);
  }

  // Compression leaves such a copy exact, except in the blocks that its outline cuts.
  void AddEdgeBlocks() {
    if (region_.area == 0 || layer_ > 0) return;
    const Overlay overlay = Lay(link_, kMinMargin);
    const auto within = [&](int pixels) { return Widened(MaskIn(region_, overlay.frame), pixels); };
    const Points ring = SamplePoints(within(3) & ~within(1) & overlay.valid, kCorePoints);
    if (ring.empty()) return;
    constexpr double kSureAgreement = 0.3;
    const cv::Mat1b agreeing =
        (MeasureAgreement(overlay, ring).score > kSureAgreement) & within(kJpegBlock);
    region_ = Union(region_, RegionOf(agreeing, overlay.frame.tl()));
  }

  // Returns whether the two sides fit at all.
  bool Refine() {
    if (region_.area == 0) return false;
    if (exact_ && layer_ == 0 && KeepsGrid(link_.warp)) return true;
    const cv::Mat1b picture = link_.a->layers[layer_].kinds(region_.box) == kPicture;
    Points points = SamplePoints(Interior(region_.mask, kRim) & picture, kCorePoints);
    for (cv::Point& point : points) point += region_.box.tl();
    const cv::Rect box = BoxInImage();
    const cv::Point2d centre = (box.tl() + box.br()) / 2;
    const Link flat = link_.With(Tangent(link_.warp, centre));
    Alignment aligned = AlignIn(flat, layer_, points);
    if (region_.area >= kMinBentArea) {
      const Link start = link_.With(link_.warp.IsAffine() ? aligned.warp : link_.warp);
      const Alignment bent = AlignIn(start, layer_, points, Freedom::kProjective);
      if (bent.residual < kBendingBenefit * aligned.residual &&
          Disagreement(bent.warp, aligned.warp, box) > kSnapDistance)
        aligned = bent;
    }
    if (aligned.residual > kMaxResidual) return false;
    link_.warp = aligned.warp;
    residual_ = aligned.residual;

    // Resampling smooths noise, which flatters a map that needs it.
    constexpr double kSmoothingBonus = 1.15;
    const Warp snapped = OnGrid(link_.warp, centre);
    if (layer_ == 0 && Disagreement(snapped, link_.warp, box) < kSnapDistance &&
        Residual(snapped) <= kSmoothingBonus * Residual(link_.warp)) {
      link_.warp = snapped;
    }
    return IsPlausible(Tangent(link_.warp, box.tl())) &&
           IsPlausible(Tangent(link_.warp, box.br())) &&
           (!link_.IsWithinOneScene() ||
            Disagreement(link_.warp, Warp(), box) > kMinMove * (1 << layer_));
  }

  Link link_;
  int layer_;
  Region region_;  // In that layer of side a.
  bool exact_ = false;
  double residual_ = 0;
  std::int64_t work_ = 0;
};

}  // namespace

Growth Grow(const Hypothesis& hypothesis) { return Grower(hypothesis).Run(); }

}  // namespace copymove
