#include "src/reading/letters/letters.h"

#include <algorithm>
#include <opencv2/imgproc.hpp>

#include "detector/geometry/regions.h"
#include "detector/image/scene.h"
#include "src/reading/letters/series.h"

namespace copymove {
namespace {

// In grey levels: ink differs from the page by more.
constexpr int kOffPage = 40;
// So many series are tried for one that stands as panels' letters do.
constexpr std::size_t kSeriesTried = 12;
// In letters' heights: two letters within this are in one row or column.
constexpr double kLevel = 2;

cv::Mat1b InkOf(const cv::Mat1b& grey, std::span<const Panel> panels) {
  std::vector<uchar> rim(grey[0], grey[0] + grey.cols);
  for (int y = 0; y < grey.rows; ++y) rim.insert(rim.end(), {grey(y, 0), grey(y, grey.cols - 1)});
  // Panels may take up most of the rim.
  const auto lightest = rim.begin() + std::ssize(rim) * 9 / 10;
  std::ranges::nth_element(rim, lightest);
  cv::Mat1b ink;
  cv::absdiff(grey, *lightest, ink);
  ink = ink > kOffPage;
  for (const Panel& panel : panels) {
    if (IsPhotographed(panel)) ink(panel.box) = 255;
  }
  return ink;
}

// One series on its figure. The functions that name a panel return null if they cannot.
class Lettering {
 public:
  enum class Style { kNone, kOn, kTopLeft, kUnder, kBottomLeft, kBeside };

  Lettering(const Series& series, const cv::Mat1b& ink, std::span<const Panel> panels)
      : letters_(series.letters),
        strays_(series.strays),
        ink_(ink),
        panels_(panels),
        content_(cv::boundingRect(ink)) {
    style_ = FindStyle();
  }

  [[nodiscard]] Style style() const { return style_; }

  [[nodiscard]] const Glyph* LetterOf(const Panel& panel) const {
    std::vector<const Glyph*> own;
    for (const Glyph& letter : letters_) {
      if (panel.box.contains(letter.Centre())) own.push_back(&letter);
    }
    if (own.size() > 1) return nullptr;
    if (style_ == Style::kTopLeft) {
      const Glyph* letter = AboveLeft(panel.box);
      return letter != nullptr && (own.empty() || own[0] == letter) &&
                     !MayBeUnread(*letter, panel.box)
                 ? letter
                 : nullptr;
    }
    if (style_ == Style::kBottomLeft) return BelowLeft(panel.box);
    if (style_ == Style::kUnder) return Under(panel.box);
    return !own.empty() ? own[0] : (style_ == Style::kBeside ? Beside(panel) : nullptr);
  }

  [[nodiscard]] bool HasInOnePart(const Lettering& inner) const {
    const Glyph* part = AboveLeft(inner.letters_[0].box);
    return style_ == Style::kTopLeft && part != nullptr &&
           (part->box & inner.letters_[0].box).empty() &&
           std::ranges::all_of(inner.letters_,
                               [&](const Glyph& one) { return AboveLeft(one.box) == part; }) &&
           Heights(1) >= inner.Heights(0.9);
  }

 private:
  [[nodiscard]] int Heights(double count) const { return cvRound(count * letters_[0].size); }

  [[nodiscard]] Style FindStyle() const {
    cv::Rect span;
    std::size_t on = 0;
    std::size_t in_corners = 0;
    for (const Glyph& letter : letters_) {
      span |= letter.box;
      const auto panel = std::ranges::find_if(panels_, [&](const Panel& one) {
        return IsPhotographed(one) && one.box.contains(letter.Centre());
      });
      if (panel == panels_.end()) continue;
      const cv::Point from = letter.box.tl() - panel->box.tl();
      ++(std::max(from.x, from.y) <= Heights(kLevel) ? in_corners : on);
    }
    const cv::Point before = span.tl() - content_.tl();
    if (2 * on >= letters_.size()) return Style::kOn;
    if (before.x <= std::max(Heights(3), content_.width / 12) &&
        before.y <= std::max(Heights(3), content_.height / 10))
      return Style::kTopLeft;
    if (2 * (on + in_corners) >= letters_.size()) return Style::kOn;
    if (content_.br().y - span.br().y <= Heights(1.5) && before.y > Heights(4))
      return before.x > Heights(3) ? Style::kUnder : Style::kBottomLeft;
    const auto named =
        std::ranges::count_if(panels_, [&](const Panel& one) { return Beside(one); });
    return 3 * named >= 2 * std::ssize(letters_) ? Style::kBeside : Style::kNone;
  }

  // The most rows, or columns, of the area that are blank one after the other.
  [[nodiscard]] int Gutter(const cv::Rect& area, bool is_level) const {
    const cv::Rect within = area & cv::Rect({}, ink_.size());
    if (within.empty()) return 0;
    cv::Mat1b inked;
    cv::reduce(ink_(within), inked, is_level ? 1 : 0, cv::REDUCE_MAX);
    int widest = 0;
    int run = 0;
    for (const uchar is_inked : inked) widest = std::max(widest, run = is_inked != 0 ? 0 : run + 1);
    return widest;
  }

  // Either a tall part hangs from the upper letter, or a wide one runs from the left letter.
  [[nodiscard]] const Glyph* Either(const Glyph& upper, const Glyph& left,
                                    const cv::Rect& box) const {
    const int across = Gutter({cv::Point(upper.box.x + Heights(1), left.box.y - Heights(2)),
                               cv::Point(box.br().x, left.box.y + Heights(1))},
                              true);
    const int down = Gutter({cv::Point(upper.box.x - Heights(2), left.box.y + Heights(1)),
                             cv::Point(upper.box.x + Heights(1), box.br().y)},
                            false);
    const bool is_left_later = left.letter > upper.letter;
    const auto [later, earlier] = is_left_later ? std::pair(across, down) : std::pair(down, across);
    if (later == 0) return earlier == 0 ? nullptr : (is_left_later ? &upper : &left);
    return 2 * later < earlier ? nullptr : (is_left_later ? &left : &upper);
  }

  [[nodiscard]] const Glyph* AboveLeft(const cv::Rect& box) const {
    const cv::Point middle = (box.tl() + box.br()) / 2;
    std::vector<const Glyph*> before;
    for (const Glyph& letter : letters_) {
      if (letter.box.x < middle.x && letter.box.y < middle.y) before.push_back(&letter);
    }
    std::ranges::stable_sort(before, {}, [](const Glyph* one) { return one->box.x + one->box.y; });
    const Glyph* best = before.empty() ? nullptr : before.back();
    for (auto other = before.rbegin(); best != nullptr && other != before.rend(); ++other) {
      const cv::Point step = (*other)->box.tl() - best->box.tl();
      if (std::max(step.x, step.y) <= Heights(kLevel)) continue;
      if (std::min(step.x, step.y) >= -Heights(kLevel))
        best = *other;
      else
        best = step.x > 0 ? Either(**other, *best, box) : Either(*best, **other, box);
    }
    return best;
  }

  // Whether the box may belong to a letter that the series lacks, and not to this one.
  [[nodiscard]] bool MayBeUnread(const Glyph& letter, const cv::Rect& box) const {
    const cv::Rect between(letter.box.tl() - cv::Point(1, 1) * Heights(1),
                           box.tl() + cv::Point(1, 1) * Heights(kLevel));
    if (std::ranges::any_of(strays_, [&](const Glyph& stray) {
          return stray.letter != letter.letter && between.contains(stray.box.tl());
        }))
      return true;
    for (std::size_t i = 1; i < letters_.size(); ++i) {
      const Glyph& after = letters_[i];
      if (after.letter == letters_[i - 1].letter + 1 || letter.letter >= after.letter) continue;
      const bool is_at_letter = cv::norm(box.tl() - letter.box.tl()) <= Heights(5);
      if (!is_at_letter && (&letter == &letters_[i - 1] || box.br().y > after.box.y)) return true;
    }
    return false;
  }

  // The nearest in the first row of letters that has one on its left.
  [[nodiscard]] const Glyph* BelowLeft(const cv::Rect& box) const {
    const cv::Point middle = (box.tl() + box.br()) / 2;
    const Glyph* nearest = nullptr;
    for (const Glyph& letter : letters_) {
      if (letter.box.x > middle.x || letter.box.y < middle.y) continue;
      const cv::Point step = nearest == nullptr ? cv::Point() : letter.box.tl() - nearest->box.tl();
      // One that is lower and further right may stand under a tall part.
      if (std::min(step.x, step.y) > Heights(kLevel)) return nullptr;
      if (nearest == nullptr || step.y < -Heights(kLevel) ||
          (step.y <= Heights(kLevel) && step.x > 0))
        nearest = &letter;
    }
    const bool is_whole = letters_.back().letter - letters_[0].letter + 1 == std::ssize(letters_);
    return is_whole ? nearest : nullptr;
  }

  // The columns of the part that is centred over the letter.
  [[nodiscard]] cv::Range SpanOver(const Glyph& letter) const {
    std::vector<int> row;
    int top = 0;
    for (const Glyph& other : letters_) {
      const int rise = letter.box.y - other.box.y;
      if (std::abs(rise) <= Heights(kLevel)) row.push_back(other.Centre().x);
      if (rise > Heights(kLevel)) top = std::max(top, other.box.br().y);
    }
    std::ranges::sort(row);
    top = std::clamp(top, 0, ink_.rows - 1);
    const cv::Rect inked =
        cv::boundingRect(ink_.rowRange(top, std::clamp(letter.box.y, top + 1, ink_.rows)));
    // Each part's far edge is its near edge mirrored, from the left and from the right.
    const int x = letter.Centre().x;
    int left = inked.x;
    int right = inked.br().x;
    for (auto other = row.begin(); *other < x; ++other) left = 2 * *other - left;
    for (auto other = row.rbegin(); *other > x; ++other) right = 2 * *other - right;
    const int half = std::max(0, std::min(x - left, right - x));
    return {x - half, x + half};
  }

  [[nodiscard]] const Glyph* Under(const cv::Rect& box) const {
    const Glyph* nearest = nullptr;
    int width = 0;
    for (const Glyph& letter : letters_) {
      const int shared = (SpanOver(letter) & cv::Range(box.x, box.br().x)).size();
      if (letter.box.y < box.y + box.height / 2 || 4 * shared < box.width) continue;
      const int rise = nearest == nullptr ? ink_.rows : nearest->box.y - letter.box.y;
      if (rise > Heights(kLevel) || (rise >= -Heights(kLevel) && shared > width))
        std::tie(nearest, width) = std::pair(&letter, shared);
    }
    if (3 * width < 2 * box.width) return nullptr;
    const bool follows_a_gap = nearest != nullptr && nearest != letters_.data() &&
                               nearest[-1].letter + 1 != nearest->letter;
    return follows_a_gap ? nullptr : nearest;
  }

  // A letter that stands by this panel, and much further from any other.
  [[nodiscard]] const Glyph* Beside(const Panel& panel) const {
    const auto gap = [](const cv::Rect& a, const cv::Rect& b) {
      return std::max({a.x - b.br().x, b.x - a.br().x, a.y - b.br().y, b.y - a.br().y, 0});
    };
    const Glyph* found = nullptr;
    for (const Glyph& letter : letters_) {
      const int own = gap(letter.box, panel.box);
      const auto is_as_near = [&](const Panel& other) {
        return &other != &panel && other.kind != PanelKind::kDrawing &&
               gap(letter.box, other.box) < 2 * own + Heights(0.3);
      };
      if (own > Heights(1.5) || std::ranges::any_of(panels_, is_as_near)) continue;
      if (std::exchange(found, &letter) != nullptr) return nullptr;
    }
    return found;
  }

  const std::vector<Glyph>& letters_;
  const std::vector<Glyph>& strays_;
  const cv::Mat1b& ink_;
  std::span<const Panel> panels_;
  cv::Rect content_;
  Style style_;
};

}  // namespace

void LabelPanels(const cv::Mat1b& grey, std::span<const FigureWord> words,
                 std::vector<Panel>& panels) {
  if (panels.empty() || (panels.size() == 1 && words.empty())) return;
  std::vector<Series> all = SeriesAmong(GlyphsAmong(words));
  // Text is read without fail, so it wins over the same letters in pixels.
  for (Series& series : all) series.score *= 1.5;
  std::ranges::move(SeriesAmong(GlyphsIn(grey, panels)), std::back_inserter(all));
  std::ranges::stable_sort(all, std::greater(), &Series::score);
  if (all.empty()) return;
  const cv::Mat1b ink = InkOf(grey, panels);
  std::vector<Lettering> fitting;
  for (const Series& series : std::span(all).first(std::min(all.size(), kSeriesTried))) {
    const Lettering lettering(series, ink, panels);
    if (lettering.style() != Lettering::Style::kNone) fitting.push_back(lettering);
  }
  if (fitting.empty()) return;
  // The pictures of part A may be lettered a, b and c, and part B is then none of them.
  const auto outer = std::ranges::find_if(
      fitting, [&](const Lettering& other) { return other.HasInOnePart(fitting[0]); });
  const Lettering& chosen = outer != fitting.end() ? *outer : fitting[0];
  for (Panel& panel : panels) {
    if (const Glyph* letter = chosen.LetterOf(panel)) panel.label = letter->letter;
  }
}

}  // namespace copymove
