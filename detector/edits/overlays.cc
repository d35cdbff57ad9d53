#include "detector/edits/overlays.h"

#include <algorithm>
#include <opencv2/imgproc.hpp>

#include "detector/edits/pixel_edits.h"
#include "detector/edits/rows.h"
#include "detector/geometry/regions.h"
#include "detector/image/filters.h"
#include "detector/policy/thresholds.h"

namespace copymove {
namespace {

// So many pictures are tiles or marks, and are not looked at pair by pair.
constexpr std::size_t kMostJoined = 1500;
// The tiles of one picture differ by less than this factor in their resolution.
constexpr double kOtherResolution = 1.15;
// In grey levels: a cover within this of what lies round it blends in.
constexpr double kBlending = 22;
// In grey levels: a cover changes the picture where it differs by more.
constexpr double kCovering = 12;

// Whether the picture breaks off within `reach` of its middle column. A band's edge is softer.
bool BreaksOff(const cv::Mat1f& grey, int reach) {
  constexpr float kLeastBreak = 1.5F;
  cv::Mat1f smooth;
  cv::blur(grey, smooth, {1, 5});
  const auto step = [&](int x) {
    return Quantile(cv::Mat1f(cv::abs(smooth.col(x + 1) - smooth.col(x - 1))), 0.6);
  };
  for (int x = grey.cols / 2 - reach; x <= grey.cols / 2 + reach; ++x) {
    if (step(x) > kLeastBreak + 2 * std::max(step(x - 3), step(x + 3))) return true;
  }
  return false;
}

bool LiesIn(const Scene& scene, cv::Point point, bool only_blots) {
  return std::ranges::any_of(scene.panels, [&](const Panel& panel) {
    return panel.box.contains(point) &&
           (only_blots ? panel.kind == PanelKind::kBlot : IsPhotographed(panel));
  });
}

// Where two pictures run into each other as one blot. Empty if they do not.
cv::Rect JoinOf(const Scene& scene, const cv::Rect& left, const cv::Rect& right, bool are_unlike) {
  const cv::Range rows(std::max(left.y, right.y) + 2, std::min(left.br().y, right.br().y) - 2);
  const int reach = std::max(rows.size() / 16, 3);
  const int wide = 3 * reach + 6;
  if (rows.size() < 0.7 * std::max(left.height, right.height) || rows.size() < 8 ||
      right.x > left.br().x + reach || right.x < left.x + wide || right.br().x < left.br().x + wide)
    return {};
  // Either may lie on top.
  for (const int x : {right.x, left.br().x}) {
    const cv::Rect near(x - wide, rows.start, 2 * wide, rows.size());
    const int y = (rows.start + rows.end) / 2;
    if ((near & cv::Rect({}, scene.size())) != near || !LiesIn(scene, {near.x, y}, true) ||
        !LiesIn(scene, {near.br().x, y}, true))
      continue;
    const cv::Mat1f grey = scene.layers[0].grey(near).clone();
    if (!DividingLines(grey).empty()) return {};
    if (are_unlike || BreaksOff(grey, reach)) return {x - reach, near.y, 2 * reach, near.height};
  }
  return {};
}

void AddJoins(const Scene& scene, const FigureMarkup& markup, std::vector<ShownEdit>& edits) {
  if (!markup.images || markup.images->size() > kMostJoined) return;
  const std::vector<cv::Rect>& images = *markup.images;
  for (std::size_t i = 0; i < images.size(); ++i) {
    for (std::size_t j = 0; j < images.size(); ++j) {
      const auto [coarse, fine] = std::minmax(markup.resolutions.at(i), markup.resolutions.at(j));
      const cv::Rect box =
          JoinOf(scene, images[i], images[j], coarse > 0 && fine > kOtherResolution * coarse);
      if (box.empty()) continue;
      edits.push_back({{EditKind::kOverlay,
                        box,
                        kMostEvidence,
                        {"The document builds this blot from two pictures, which meet here with no "
                         "dividing line."}}});
    }
  }
}

// A cover, and what lies round it within its picture.
class Covering {
 public:
  Covering(const Scene& scene, const Cover& cover)
      : cover_(cover),
        view_(Inflate(cover.box, std::max(30, std::min(cover.box.width, cover.box.height))) &
              cover.picture & cv::Rect({}, scene.size())),
        box_((cover.box & view_) - view_.tl()) {
    if (std::min(box_.width, box_.height) < 5) return;
    if (scene.colour.empty())
      cv::cvtColor(cv::Mat1b(scene.layers[0].grey(view_)), shown_, cv::COLOR_GRAY2BGR);
    else
      shown_ = scene.colour(view_).clone();
    if (cover.fill) shown_(box_) = *cover.fill;
    around_ = Ring(3, 6);
    const std::vector<cv::Point> points = SamplePoints(around_, 40);
    const auto share = [&](bool only_blots) {
      return std::ranges::count_if(
                 points,
                 [&](cv::Point point) { return LiesIn(scene, point + view_.tl(), only_blots); }) /
             std::max<double>(points.size(), 1);
    };
    is_blot_ = share(true) > 0.5;
    is_in_panel_ = share(false) > 0.5;
  }

  [[nodiscard]] std::optional<ShownEdit> Judge() const {
    if (!is_in_panel_ || IsTrim() || !(cover_.is_picture ? IsPasted() : IsBlanking()))
      return std::nullopt;
    const cv::Mat3b beneath = cover_.beneath(view_);
    if (!beneath.empty() && !Changes(beneath)) return std::nullopt;
    return ShownEdit{{EditKind::kOverlay,
                      box_ + view_.tl(),
                      kMostEvidence,
                      {std::string("The document lays ") +
                       (cover_.is_picture ? "another picture" : "an opaque shape") +
                       " over this part of the " + (is_blot_ ? "blot." : "picture.")}},
                     shown_,
                     beneath};
  }

 private:
  // The pixels between two distances from the box. Those within it are negative.
  [[nodiscard]] cv::Mat1b Ring(int from, int to) const {
    cv::Mat1b ring(view_.size(), 0);
    ring(Inflate(box_, to) & cv::Rect({}, view_.size())) = 255;
    ring(Inflate(box_, from) & cv::Rect({}, view_.size())) = 0;
    return ring;
  }

  [[nodiscard]] cv::Vec3f Median(const cv::Mat1b& mask) const {
    const Points points = SamplePoints(mask, 2000);
    cv::Vec3f colour;
    for (int c = 0; c < 3; ++c) {
      std::vector<float> values;
      for (const cv::Point point : points) values.push_back(shown_(point)[c]);
      colour[c] = Quantile(values, 0.5);
    }
    return colour;
  }

  [[nodiscard]] bool IsLikeAround(const cv::Vec3f& colour) const {
    return cv::norm(colour - Median(around_), cv::NORM_INF) < kBlending;
  }

  // How many of the picture's two sides along an axis the box comes so near.
  [[nodiscard]] cv::Point SidesNear(int reach) const {
    const cv::Rect inner = Inflate(cover_.picture, -reach);
    const cv::Rect& box = cover_.box;
    const auto count = [](bool one, bool other) { return (one ? 1 : 0) + (other ? 1 : 0); };
    return {count(box.x <= inner.x, box.br().x >= inner.br().x),
            count(box.y <= inner.y, box.br().y >= inner.br().y)};
  }

  // Whether it takes off one whole end, as a crop or a neighbouring panel does.
  [[nodiscard]] bool IsTrim() const {
    const cv::Point sides = SidesNear(4);
    return sides.x + sides.y >= 3;
  }

  // An inset stands in a corner, or in a frame, or out from its picture.
  [[nodiscard]] bool IsPasted() const {
    const cv::Point sides = SidesNear(std::min(cover_.picture.width, cover_.picture.height) / 12);
    if (!is_blot_ && sides.x > 0 && sides.y > 0) return false;
    const int depth = std::min({12, box_.width / 2, box_.height / 2});
    const cv::Vec3f inside = Median(Ring(-depth, -depth / 2));
    for (int at = -depth / 2; at < 3; ++at) {
      const cv::Vec3f line = Median(Ring(at, at + 1));
      if (cv::norm(line - inside, cv::NORM_INF) > 2 * kBlending &&
          cv::norm(line - Median(around_), cv::NORM_INF) > 2 * kBlending)
        return false;
    }
    return is_blot_ || IsLikeAround(inside);
  }

  // A label has lettering on it. An arrow, a scale bar and a swatch stand out, and are slender,
  // small or coloured.
  [[nodiscard]] bool IsBlanking() const {
    constexpr double kFlat = 6;
    constexpr double kSlender = 6;
    constexpr double kColoured = 50;
    const cv::Rect middle(box_.tl() + cv::Point(box_.size() / 5), box_.size() * 3 / 5);
    cv::Scalar mean;
    cv::Scalar spread;
    cv::meanStdDev(shown_(middle), mean, spread);
    if (cv::norm(spread, cv::NORM_INF) > kFlat) return false;
    const cv::Vec3f colour(cv::Vec3d(mean[0], mean[1], mean[2]));
    if (IsLikeAround(colour)) return true;
    const auto [darkest, lightest] = std::minmax({colour[0], colour[1], colour[2]});
    const bool is_stark = darkest > 255 - kBlending || lightest < kBlending;
    const auto [thickness, length] = std::minmax(box_.width, box_.height);
    const int room = std::min(cover_.picture.width, cover_.picture.height);
    // The page's colour right across a blot is a gap that all can see.
    return lightest - darkest < kColoured && thickness > room / (is_blot_ ? 5 : 12) &&
           !(is_stark && (length > kSlender * thickness || SidesNear(4).y == 2));
  }

  // Whether a shape hides anything, or a picture does more than add lettering.
  [[nodiscard]] bool Changes(const cv::Mat3b& beneath) const {
    const cv::Rect inner = Inflate(box_, -1);
    std::array<cv::Mat1b, 2> greys;
    cv::cvtColor(shown_(inner), greys[0], cv::COLOR_BGR2GRAY);
    cv::cvtColor(beneath(inner), greys[1], cv::COLOR_BGR2GRAY);
    const cv::Mat1f under = Blur(cv::Mat1f(greys[1]), 1);
    const std::vector<float> levels = under.reshape(1, 1);
    if (!cover_.is_picture && Quantile(levels, 0.98) - Quantile(levels, 0.02) < kCovering)
      return false;
    cv::Mat1b changed = cv::abs(Blur(cv::Mat1f(greys[0]), 1) - under) > kCovering;
    if (cover_.is_picture) {
      cv::Mat1b blending;
      const cv::Vec3f ground = Median(around_);
      cv::inRange(shown_(inner), ground - cv::Vec3f::all(kBlending),
                  ground + cv::Vec3f::all(kBlending), blending);
      changed &= ~Widened(((greys[0] > 250) | (greys[0] < 5)) & ~blending, 2);
    }
    cv::erode(changed, changed, {});
    return cv::countNonZero(changed) > 0.02 * inner.area();
  }

  const Cover& cover_;
  cv::Rect view_;
  cv::Rect box_;  // In the view, as the rest is.
  cv::Mat3b shown_;
  cv::Mat1b around_;
  bool is_blot_ = false;
  bool is_in_panel_ = false;
};

}  // namespace

std::vector<ShownEdit> FindEdits(const Scene& scene, const FigureMarkup& markup) {
  std::vector<ShownEdit> all;
  for (const Cover& cover : markup.covers) {
    if (std::optional<ShownEdit> edit = Covering(scene, cover).Judge())
      all.push_back(std::move(*edit));
  }
  AddJoins(scene, markup, all);
  for (Edit& edit : FindSeamsAndPatches(scene)) {
    // The layout may take a heat map or a legend for a blot, but the document knows its vector art.
    if (!markup.images || std::ranges::any_of(*markup.images, [&](const cv::Rect& image) {
          return image.contains(CentreOf(edit.box));
        }))
      all.push_back({std::move(edit)});
  }
  std::vector<ShownEdit> edits;
  for (ShownEdit& one : all) {
    const auto says_it = [&](const ShownEdit& kept) {
      return kept.edit.kind == EditKind::kOverlay &&
             !(Inflate(kept.edit.box, 3) & one.edit.box).empty();
    };
    if (std::ranges::none_of(edits, says_it)) edits.push_back(std::move(one));
  }
  return edits;
}

}  // namespace copymove
