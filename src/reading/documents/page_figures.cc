#include "src/reading/documents/page_figures.h"

#include <algorithm>
#include <cmath>
#include <tuple>

namespace copymove {
namespace {

// All in points. Marks this close are parts of one figure.
constexpr double kNear = 14;
// A figure takes in parts, and its side caption, from so far off.
constexpr double kFar = 60;
// A label this close belongs to the figure.
constexpr double kLabelReach = 12;
// A caption beside its figure, or on the side where none is expected, counts as so much further
// off.
constexpr double kBeside = 25;
constexpr double kOtherSide = 35;
// A frame has no more curves than its corners and some specks.
constexpr double kFrameCurves = 300;

// What is not may be a rule, or a part of a label.
bool IsSubstantial(const Figure& figure) {
  return figure.legend || !figure.pieces.empty() || ShorterSide(figure.box) >= kLeastSide;
}

class Grouper {
 public:
  Grouper(const ShownPage& page, const PageText& text, CaptionSide side)
      : text_(text), is_above_(side == CaptionSide::kAbove) {
    for (const Piece& piece : page.pieces) {
      if (!IsInText(piece.box)) Add({0, piece.box, {piece}});
    }
    for (const Art& art : page.art) {
      const cv::Rect2d& box = art.box;
      const auto framed = [&](const cv::Rect2d& other) { return Holds(box, other); };
      const bool is_frame =
          std::ranges::any_of(text.legends, framed, &PlacedLegend::box) ||
          (box.area() > page.size.area() / 2 && std::ranges::any_of(text.body, framed));
      // A rule across a column would tie together what it keeps apart.
      const bool is_rule = std::min(box.width, box.height) < 3 &&
                           std::max(box.width, box.height) > page.size.width / 3;
      if ((!is_frame || art.curves > kFrameCurves) && !is_rule && !IsInText(box))
        Add({0, box, {}, art.curves});
    }
  }

  PageFigures Run() {
    GiveLegends();
    for (bool grew = true; grew;) grew = GatherRest() || JoinTwins();
    std::erase_if(figures_, [](const Figure& figure) {
      return !figure.legend && LongerSide(figure.box) < kLeastSide;
    });
    for (Figure& figure : figures_) {
      if (IsSubstantial(figure)) AddLabels(figure);
    }
    std::ranges::stable_sort(figures_, {}, [](const Figure& one) {
      return std::pair(std::round(one.box.y / kNear), one.box.x);
    });
    PageFigures page{figures_, {}, gaps_};
    for (const PlacedLegend& one : text_.legends) {
      if (one.legend.kind == Legend::Kind::kFigure && std::ranges::count(used_, one.box) == 0)
        page.spare.push_back(one.legend);
    }
    return page;
  }

 private:
  [[nodiscard]] bool IsInText(const cv::Rect2d& box) const {
    const auto holds = [&](const cv::Rect2d& text) { return Holds(Padded(text, 3), box, 0.9); };
    return box.height < kLeastSide &&
           (std::ranges::any_of(text_.body, holds) ||
            std::ranges::any_of(text_.legends, holds, &PlacedLegend::box));
  }

  // Whether the two could be one figure without swallowing text that lies in neither.
  [[nodiscard]] bool CanJoin(const cv::Rect2d& a, const cv::Rect2d& b,
                             bool past_legends = false) const {
    const auto in_the_way = [&](const cv::Rect2d& text) {
      return Holds(a | b, text, 0.3) && !Holds(a, text, 0.3) && !Holds(b, text, 0.3);
    };
    return std::ranges::none_of(text_.body, in_the_way) &&
           (past_legends || std::ranges::none_of(text_.legends, in_the_way, &PlacedLegend::box));
  }

  static void Join(Figure& figure, const Figure& part) {
    figure.box |= part.box;
    figure.curves += part.curves;
    figure.pieces.insert(figure.pieces.end(), part.pieces.begin(), part.pieces.end());
  }

  // Where its top is, or its bottom if captions stand above: further means toward the caption.
  [[nodiscard]] double Depth(const cv::Rect2d& box) const {
    return is_above_ ? -box.br().y : box.y;
  }

  // Whether each has a caption of its own right under or over it, as figures side by side do.
  [[nodiscard]] bool AreNamedApart(const cv::Rect2d& a, const cv::Rect2d& b) const {
    const auto under = [&](const cv::Rect2d& box) {
      const PlacedLegend* nearest = nullptr;
      for (const PlacedLegend& one : text_.legends) {
        if (Depth(one.box) > Depth(box) &&
            std::min(one.box.br().x, box.br().x) > std::max(one.box.x, box.x) &&
            (nearest == nullptr || Depth(one.box) < Depth(nearest->box)))
          nearest = &one;
      }
      return nearest;
    };
    return Gap(a, b) > 0 && under(a) != nullptr && under(b) != nullptr && under(a) != under(b);
  }

  void Add(Figure part) {
    for (std::size_t i = 0; i < figures_.size();) {
      const cv::Rect2d& box = figures_[i].box;
      if (Gap(box, part.box) > kNear || (Gap(box, part.box) > 0 && !CanJoin(box, part.box)) ||
          AreNamedApart(box, part.box)) {
        ++i;
        continue;
      }
      Join(figures_[i], part);
      part = std::move(figures_[i]);
      figures_.erase(figures_.begin() + static_cast<std::ptrdiff_t>(std::exchange(i, 0)));
    }
    figures_.push_back(std::move(part));
  }

  // How far the legend lies from the figure, if it could be its caption. Else infinite.
  [[nodiscard]] double Distance(const Figure& figure, const PlacedLegend& placed) const {
    const cv::Rect2d& box = figure.box;
    const cv::Rect2d& text = placed.box;
    const double gap = Gap(box, text);
    const bool heads = placed.legend.kind != Legend::Kind::kFigure || placed.legend.is_bare;
    if (std::min(box.width, box.height) < (figure.pieces.empty() ? kLeastSide : 4) ||
        std::max(box.width, box.height) < kLeastSide)
      return HUGE_VAL;
    if (std::min(box.br().y, text.br().y) - std::max(box.y, text.y) > 4)
      return gap <= kFar ? gap + (gap > 0 ? kBeside : 0) : HUGE_VAL;
    // The corridor from the figure straight up or down to the caption's line.
    const bool is_under = text.y > box.y;
    const cv::Rect2d corridor(cv::Point2d(box.x, is_under ? box.br().y : box.y),
                              cv::Point2d(box.br().x, is_under ? text.y : text.br().y));
    const auto blocks = [&](const cv::Rect2d& other) {
      return other != text && (other & corridor).height > 5 &&
             (other & corridor).width > 0.3 * std::min(other.width, box.width);
    };
    if (std::ranges::any_of(text_.body, blocks) ||
        std::ranges::any_of(text_.legends, blocks, &PlacedLegend::box))
      return HUGE_VAL;
    // A short caption may start left of a figure that is centred over it.
    const double aside = std::max({box.x - text.br().x, text.x - box.br().x, 0.0});
    if (aside > 0 && (text.x > box.x || aside > 2 * kFar ||
                      (text_.legends.size() > 1 && aside < kFar / 2 && text.width > 3 * kFar)))
      return HUGE_VAL;
    if (is_above_ && placed.legend.kind == Legend::Kind::kFigure)
      return is_under ? (gap <= kFar ? gap + kOtherSide : HUGE_VAL) : corridor.height + aside;
    if (is_under)
      return placed.legend.kind == Legend::Kind::kFigure
                 ? corridor.height + aside
                 : (gap < kNear ? gap + kOtherSide : HUGE_VAL);
    return gap <= (placed.legend.is_bare ? 3 * kFar : kFar) ? gap + (heads ? 0 : kOtherSide)
                                                            : HUGE_VAL;
  }

  // Each legend goes to one figure, the closest pairs first.
  void GiveLegends() {
    std::vector<std::tuple<double, std::size_t, std::size_t>> pairs;
    for (std::size_t i = 0; i < figures_.size(); ++i) {
      for (std::size_t j = 0; j < text_.legends.size(); ++j)
        pairs.emplace_back(Distance(figures_[i], text_.legends[j]), i, j);
    }
    std::ranges::sort(pairs);
    for (const auto& [distance, i, j] : pairs) {
      const PlacedLegend& placed = text_.legends[j];
      if (std::isinf(distance) || figures_[i].legend || std::ranges::count(used_, placed.box) > 0)
        continue;
      figures_[i].legend = placed.legend;
      used_.push_back(placed.box);
      if (placed.legend.kind == Legend::Kind::kFigure) gaps_ += Gap(figures_[i].box, placed.box);
    }
  }

  // Gives one part with no legend to the figure that it lies by, or over whose caption it stands.
  bool GatherRest() {
    std::tuple<double, std::size_t, std::size_t> best = {HUGE_VAL, 0, 0};
    for (std::size_t host = 0; host < figures_.size(); ++host) {
      const Figure& figure = figures_[host];
      if (!figure.legend) continue;
      const auto placed = std::ranges::find_if(text_.legends, [&](const PlacedLegend& one) {
        return one.legend.text == figure.legend->text;
      });
      for (std::size_t i = 0; i < figures_.size(); ++i) {
        const Figure& part = figures_[i];
        if (part.legend) continue;
        const double gap = Gap(figure.box, part.box);
        const bool over =
            Depth(part.box) < Depth(placed->box) && std::isfinite(Distance(part, *placed));
        const double reach =
            std::max(part.box.width, part.box.height) < kLeastSide ? 2 * kNear : kFar;
        if (gap < std::get<0>(best) && (gap <= reach || over) &&
            CanJoin(figure.box, part.box, over && gap <= kFar / 2))
          best = {gap, host, i};
      }
    }
    const auto [gap, host, part] = best;
    if (std::isinf(gap)) return false;
    Join(figures_[host], figures_[part]);
    figures_.erase(figures_.begin() + static_cast<std::ptrdiff_t>(part));
    return true;
  }

  // Two figures that overlap would match each other, and two of one number are one. Joins a pair.
  bool JoinTwins() {
    const auto told = [](const Figure& one) {
      return one.legend && one.legend->kind != Legend::Kind::kTable ? one.legend->text.size() : 0;
    };
    for (Figure& figure : figures_) {
      const auto twin = std::ranges::find_if(figures_, [&](const Figure& other) {
        if (&other == &figure || told(other) > told(figure)) return false;
        const bool is_stray =
            !other.legend && ShorterSide(figure.box & other.box) >= kLeastSide / 2;
        return is_stray || Holds(figure.box, other.box, 0.15) ||
               Holds(other.box, figure.box, 0.15) ||
               (told(other) > 0 && other.legend->number == figure.legend->number);
      });
      if (twin == figures_.end()) continue;
      Join(figure, *twin);
      figures_.erase(twin);
      return true;
    }
    return false;
  }

  void AddLabels(Figure& figure) const {
    const cv::Rect2d reach = Padded(figure.box, kLabelReach);
    for (const TextLine& line : text_.labels) {
      const bool is_letter = line.words.size() == 1 && line.words[0].text.size() <= 3;
      if ((line.box & (is_letter ? Padded(reach, 2 * kLabelReach) : reach)).empty()) continue;
      figure.words.insert(figure.words.end(), line.words.begin(), line.words.end());
      // A picture that is shown whole keeps its own pixels, and no margin.
      const bool is_one_image =
          figure.pieces.size() == 1 && Holds(figure.pieces[0].box, figure.box, 0.97);
      const auto is_reached = [&](const Figure& other) {
        return &other != &figure && IsSubstantial(other) &&
               !((figure.box | line.box) & other.box).empty();
      };
      if (!is_one_image && line.box.width < figure.box.width && CanJoin(figure.box, line.box) &&
          std::ranges::none_of(figures_, is_reached))
        figure.box |= line.box;
    }
  }

  const PageText& text_;
  bool is_above_;
  double gaps_ = 0;
  std::vector<Figure> figures_;
  std::vector<cv::Rect2d> used_;  // The boxes of the legends that have a figure.
};

}  // namespace

PageFigures FiguresOn(const ShownPage& page, const PageText& text, CaptionSide side) {
  return Grouper(page, text, side).Run();
}

}  // namespace copymove
