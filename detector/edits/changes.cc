#include "detector/edits/changes.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <opencv2/imgproc.hpp>

#include "detector/edits/differences.h"
#include "detector/geometry/regions.h"
#include "detector/image/filters.h"

namespace copymove {
namespace {

// In pixels: fewer that differ are noise, and those within the second of each other are one place.
constexpr int kLeastChanged = 24;
constexpr int kOnePlace = 4;
// In grey levels: a place that differs by so much is no noise, however small.
constexpr double kPlainChange = 50;
// No more places are put in words one by one. The rest share a box.
constexpr std::size_t kMostChanges = 12;
// Content is found again if what is left of it is less than this share of its spread.
constexpr double kFoundAgain = 0.15;

double SpreadOf(const cv::Mat1f& plane, const cv::Mat1b& mask = {}) {
  cv::Scalar mean;
  cv::Scalar spread;
  cv::meanStdDev(plane, mean, spread, mask);
  return spread[0];
}

double LikenessOf(const cv::Mat1f& one, const cv::Mat1f& other, const cv::Mat1b& mask = {}) {
  const double a = SpreadOf(one, mask);
  const double b = SpreadOf(other, mask);
  return (a * a + b * b - std::pow(SpreadOf(Minus(one, other), mask), 2)) / (2 * a * b + 1e-6);
}

cv::Mat1f MeanOf(const std::vector<cv::Mat1f>& planes) {
  cv::Mat1f mean(planes[0].size(), 0);
  for (const cv::Mat1f& plane : planes)
    cv::scaleAdd(plane, 1.0 / static_cast<double>(planes.size()), mean, mean);
  return mean;
}

class Examiner {
 public:
  explicit Examiner(const LaidPanel& laid) : laid_(laid), frame_({}, laid.clear.size()) {
    for (std::size_t plane = 0; plane < laid.shown.size(); ++plane)
      expected_.push_back(laid.Expected(plane, frame_));
  }

  // Where one end of a blot is other lanes of the original, those are expected from then on.
  void FollowSplices() {
    const int width = std::max(frame_.width / 6, std::min(frame_.width / 3, 30));
    for (const int x : {frame_.width - width, 0}) {
      const cv::Rect end(x, 0, width, frame_.height);
      if (cv::countNonZero(Differing()(end)) < kLeastChanged) continue;
      const std::optional<cv::Point> shift = Elsewhere(Inflate(end, -3));
      if (!shift) continue;
      const int cut = BestCut(laid_.Expected(0, frame_ + *shift), x == 0);
      if (cut < width / 2 || cut > frame_.width - width / 2) continue;
      const cv::Range part = x == 0 ? cv::Range(0, cut) : cv::Range(cut, frame_.width);
      for (std::size_t plane = 0; plane < expected_.size(); ++plane)
        laid_.Expected(plane, frame_ + *shift)
            .colRange(part)
            .copyTo(expected_[plane].colRange(part));
      splices_.emplace_back(cut - kOnePlace, 0, 2 * kOnePlace, frame_.height);
    }
  }

  [[nodiscard]] PanelChanges Conclude() const {
    const cv::Mat1b differing = Differing();
    std::vector<Region> places = ConnectedRegions(Widened(differing, kOnePlace), 1);
    std::erase_if(places, [&](const Region& place) {
      const cv::Mat1b own = differing(place.box) & place.mask;
      return cv::countNonZero(own) < std::max(kLeastChanged, frame_.area() / 20'000) &&
             cv::norm(expected_[0](place.box), laid_.shown[0](place.box), cv::NORM_INF, own) <
                 kPlainChange;
    });
    std::ranges::stable_sort(places, std::greater(), &Region::area);
    cv::Mat1b kept = laid_.clear.clone();
    for (const Region& place : places) kept(place.box).setTo(0, place.mask);
    for (; places.size() > kMostChanges; places.pop_back())
      places[kMostChanges - 1].box |= places.back().box;
    PanelChanges result;
    for (const Region& place : places) result.changes.push_back({KindOf(place.box), place.box});
    for (const cv::Rect& box : splices_) result.changes.push_back({ChangeKind::kSpliced, box});
    for (PanelChange& change : result.changes)
      change.box = Transform(change.box, laid_.to_figure) & Transform(frame_, laid_.to_figure);
    std::ranges::stable_sort(result.changes, {}, [](const PanelChange& one) { return one.box.x; });
    const auto detail = [](const cv::Mat1f& plane) { return Minus(plane, LocalMean(plane, 7)); };
    const cv::Mat1f shown = detail(laid_.shown[0]);
    result.mismatch = 1 - LikenessOf(shown, detail(expected_[0]), kept);
    result.changed_share =
        1 - cv::norm(shown, cv::NORM_L1, kept) / (cv::norm(shown, cv::NORM_L1, laid_.clear) + 1e-6);
    return result;
  }

 private:
  [[nodiscard]] cv::Mat1b Differing() const {
    cv::Mat1b differing(frame_.size(), 0);
    const Points points = SamplePoints(laid_.clear, 5000);
    const auto add = [&](const cv::Mat1f& expected, const cv::Mat1f& shown, double leeway) {
      const float usual = Quantile(ValuesAt(cv::abs(expected - shown), points), 0.6);
      differing |= Outliers(expected, shown, leeway * ToleranceFor(usual));
    };
    // Resaving loses more of colour than of brightness.
    add(MeanOf(expected_), MeanOf(laid_.shown), 1);
    for (std::size_t plane = 0; expected_.size() > 1 && plane < expected_.size(); ++plane)
      add(expected_[plane], laid_.shown[plane], 2);
    for (const cv::Rect& box : splices_) differing(box & frame_) = 0;
    cv::morphologyEx(differing & laid_.clear, differing, cv::MORPH_OPEN, cv::Mat());
    return differing;
  }

  // How far away the original shows what the box does, if it does.
  [[nodiscard]] std::optional<cv::Point> Elsewhere(const cv::Rect& box) const {
    constexpr double kPlainSpread = 4;
    if (box.empty()) return std::nullopt;
    const cv::Mat1f content = laid_.shown[0](box);
    const cv::Rect all = Transform(cv::Rect({}, laid_.sources[0].size()), laid_.to_source.inv()) &
                         Inflate(frame_, std::max(frame_.width, frame_.height));
    if (SpreadOf(content) < kPlainSpread || all.width < box.width || all.height < box.height)
      return std::nullopt;
    if (wide_.empty()) wide_ = laid_.Expected(0, all);
    cv::Mat1f likeness;
    cv::matchTemplate(wide_, content, likeness, cv::TM_CCOEFF_NORMED);
    double most = 0;
    cv::Point at;
    cv::minMaxLoc(likeness, nullptr, &most, nullptr, &at);
    const cv::Point shift = at + all.tl() - box.tl();
    if (most < std::sqrt(1 - kFoundAgain * kFoundAgain) || cv::norm(shift) < 3) return std::nullopt;
    return shift;
  }

  // The column from which on, or up to which, the other plane fits better.
  [[nodiscard]] int BestCut(const cv::Mat1f& other, bool is_left) const {
    cv::Mat1f gains;
    cv::reduce(cv::abs(expected_[0] - laid_.shown[0]) - cv::abs(other - laid_.shown[0]), gains, 0,
               cv::REDUCE_SUM);
    std::partial_sum(gains.begin(), gains.end(), gains.begin());
    cv::Point lowest;
    cv::Point highest;
    cv::minMaxLoc(gains, nullptr, nullptr, &lowest, &highest);
    return (is_left ? highest : lowest).x + 1;
  }

  [[nodiscard]] ChangeKind KindOf(const cv::Rect& box) const {
    // One side has lost its content if it has less than this share of the other's spread.
    constexpr double kGone = 0.4;
    constexpr double kSameContent = 0.9;
    const cv::Mat1f shown = laid_.shown[0](box);
    const cv::Mat1f expected = expected_[0](box);
    const cv::Rect inner = Inflate(box, -std::min({kOnePlace + 2, box.width / 4, box.height / 4}));
    if (Elsewhere(inner)) return ChangeKind::kMoved;
    if (LikenessOf(laid_.shown[0](inner), expected_[0](inner)) > kSameContent)
      return ChangeKind::kRetoned;
    if (SpreadOf(shown) < kGone * SpreadOf(expected)) return ChangeKind::kErased;

    return SpreadOf(expected) < kGone * SpreadOf(shown) ? ChangeKind::kAdded
                                                        : ChangeKind::kReplaced;
  }

  const LaidPanel& laid_;
  cv::Rect frame_;
  std::vector<cv::Mat1f> expected_;
  std::vector<cv::Rect> splices_;
  mutable cv::Mat1f wide_;  // The first plane, all round the frame.
};

}  // namespace

PanelChanges ChangesIn(const LaidPanel& laid, bool is_blot) {
  Examiner examiner(laid);
  if (is_blot) examiner.FollowSplices();
  return examiner.Conclude();
}

}  // namespace copymove
