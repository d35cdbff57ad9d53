#include "detector/policy/pattern.h"

#include <algorithm>
#include <map>
#include <set>

#include "detector/geometry/disjoint_sets.h"
#include "detector/image/filters.h"
#include "detector/policy/grid.h"
#include "detector/policy/headings.h"
#include "detector/verdict/fields.h"

namespace copymove {
namespace {

// From this Glance::Likeness up, two panels show one field. It is too lax to accuse, and only
// excuses.
constexpr double kOneField = 0.35;
// A series with nothing like it in the figure has at least so many panels.
constexpr int kShortestSeries = 3;
// Wells and plates are all alike, so it must also exceed by this much that of panels in no one
// line.
constexpr double kOverDiagonals = 0.2;
// A crop of no more than this share of a panel is a detail of it, and no group's picture.
constexpr double kSmallCrop = 0.25;
// In radians: two channels that are not regular differ by this much, where like pairs are not.
constexpr double kPlainlyOtherHue = 0.3;

using Panels = std::pair<int, int>;

std::vector<cv::Rect> PhotographedBoxes(const Scene& scene) {
  std::vector<cv::Rect> boxes;
  for (const Panel& panel : scene.panels) {
    if (IsPhotographed(panel)) boxes.push_back(panel.box);
  }
  return boxes;
}

class Pattern {
 public:
  Pattern(const Scene& scene, std::span<const Repeat> repeats, std::span<const FigureWord> words)
      : scene_(scene), grid_(PhotographedBoxes(scene)), words_(words), fields_(grid_.size()) {
    // A photograph is one large panel, with none to be compared with.
    if (grid_.size() > 1) {
      for (int i = 0; i < grid_.size(); ++i) glances_.emplace_back(scene, grid_[i]);
    }
    for (const Repeat& repeat : repeats) {
      const std::optional<Panels> panels = PanelsOf(repeat);
      if (!panels) continue;
      found_.emplace(*panels, &repeat);
      fields_.Join(panels->first, panels->second);
    }
    for (int i = 0; i < grid_.size(); ++i) {
      for (int j = 0; j < i; ++j) {
        if (grid_.AxisOf(i, j) && AreSteady({i, j})) fields_.Join(i, j);
      }
    }
    for (const auto& [panels, repeat] : found_) {
      const std::optional<Axis> axis = grid_.AxisOf(panels.first, panels.second);
      if (axis && repeat->IsSteady() && CountSiblings(panels, *repeat).IsRegular())
        regular_.insert({{panels.first, *axis}, {panels.second, *axis}});
    }
  }

  // Empty unless it is upright, and between two panels.
  [[nodiscard]] std::optional<Panels> PanelsOf(const Repeat& repeat) const {
    const std::optional<int> a = grid_.Find(repeat.link.panel_a);
    const std::optional<int> b = grid_.Find(repeat.link.panel_b);
    if (!a || !b || a == b || repeat.lie == Lie::kAskew) return std::nullopt;
    return Panels(*a, *b);
  }

  Excuse ExcuseOf(const Repeat& repeat) {
    const std::optional<Panels> panels = PanelsOf(repeat);
    if (Excuse alone = ExcuseAlone(repeat); alone || !panels) return alone;
    const Headings headings = HeadingsOf(grid_, panels->first, panels->second, words_);
    const std::string headed = "one is headed \"" + headings.word + "\" and the other is not";
    if (headings.kind == Headings::Kind::kGroups) return {};
    if (headings.kind == Headings::Kind::kChannels && repeat.IsSteady())
      return ChannelsExcuse("they share one frame, and " + headed);
    if (headings.kind == Headings::Kind::kSeries && !IsOneExposure(repeat))
      return SeriesExcuse("they line up, and " + headed);
    return repeat.IsSteady() ? ExcuseSteady(*panels, repeat) : ExcuseNested(*panels, repeat);
  }

  // Whether nothing but a chain of other excuses speaks for or against it.
  [[nodiscard]] bool MayFollow(const Repeat& repeat, Panels panels) const {
    return HeadingsOf(grid_, panels.first, panels.second, words_).kind != Headings::Kind::kGroups &&
           !IsOneExposure(repeat);
  }

 private:
  // The like pairs in other lines that show other fields.
  struct Siblings {
    [[nodiscard]] bool IsRegular() const { return related > 0 && related >= unrelated; }

    int related = 0;
    int unrelated = 0;
    bool any_changed = false;
    bool any_in_other_colours = false;
  };

  static bool IsOneExposure(const Repeat& repeat) {
    return repeat.IsUnchanged() && repeat.noise >= kSameNoise;
  }

  [[nodiscard]] const Repeat* Found(Panels panels) const {
    for (const Panels& key : {panels, Panels(panels.second, panels.first)}) {
      if (const auto known = found_.find(key); known != found_.end()) return known->second;
    }
    return nullptr;
  }

  [[nodiscard]] bool AreSteady(Panels panels) const {
    const Repeat* found = Found(panels);
    if (found != nullptr) return found->IsSteady();
    const Glance& own = glances_[panels.first];
    const double likeness = own.Likeness(glances_[panels.second]);
    if (likeness < kOneField) return false;
    std::vector<float> diagonals;
    for (const Panels& like : grid_.Siblings(panels.first, panels.second))
      diagonals.push_back(static_cast<float>(own.Likeness(glances_[like.second])));
    return likeness >= Quantile(diagonals, 0.4) + kOverDiagonals;
  }

  [[nodiscard]] bool AreNested(Panels panels) const {
    const auto known = found_.find(panels);
    return known != found_.end() && known->second->lie == Lie::kNested;
  }

  [[nodiscard]] double HueBetween(Panels panels) const {
    const cv::Rect& a = grid_[panels.first];
    const cv::Rect& b = grid_[panels.second];
    return ColouringOf({&scene_, &scene_, a, b, BoxOnBox(a, b)}).hue;
  }

  Siblings CountSiblings(Panels panels, const Repeat& repeat) {
    Siblings siblings;
    for (const Panels& like : grid_.Siblings(panels.first, panels.second)) {
      // The other channels of a group that is shown twice repeat too, and say nothing new.
      const std::size_t own = fields_.Root(panels.first);
      if (fields_.Root(like.first) == own || fields_.Root(like.second) == own) continue;
      if (repeat.IsSteady() ? AreSteady(like) : AreNested(like)) {
        ++siblings.related;
        siblings.any_changed |= Found(like) == nullptr || !Found(like)->IsUnchanged();
        siblings.any_in_other_colours |= HueBetween(like) > kOtherHue;
      } else if (!glances_[like.first].IsEmpty() && !glances_[like.second].IsEmpty()) {
        ++siblings.unrelated;
      }
    }
    return siblings;
  }

  // Whether the figure's fields run along lines, and these two are not in one of those.
  [[nodiscard]] bool CrossesGroups(Panels panels) const {
    bool crosses = false;
    for (const Axis axis : {Axis::kRow, Axis::kColumn}) {
      if (!regular_.contains({panels.first, axis}) && !regular_.contains({panels.second, axis}))
        continue;
      if (grid_.AreLevel(panels.first, panels.second, axis)) return false;
      crosses = true;
    }
    return crosses;
  }

  // The panels round the two that each show what their neighbour does, if they fill half their
  // line.
  [[nodiscard]] std::vector<int> ChainThrough(Panels panels) const {
    const std::optional<Axis> axis = grid_.AxisOf(panels.first, panels.second);
    if (!axis) return {};
    const std::vector<int>& line = grid_.Line(panels.first, *axis);
    const auto follows = [&](int a, int b) {
      return AreSteady({a, b}) || AreNested({a, b}) || AreNested({b, a});
    };
    auto first = std::ranges::find(line, panels.first);
    auto last = first + 1;
    while (first != line.begin() && follows(first[-1], *first)) --first;
    while (last != line.end() && follows(last[-1], *last)) ++last;
    if (last - first < kShortestSeries || 2 * (last - first) < std::ssize(line) ||
        std::count(first, last, panels.second) == 0)
      return {};
    return {first, last};
  }

  static std::string AsOthersDo(const Siblings& siblings) {
    return cv::format(", as in %d of the %d other rows or columns that show other fields",
                      siblings.related, siblings.related + siblings.unrelated);
  }

  Excuse ExcuseSteady(Panels panels, const Repeat& repeat) {
    // The strips of a figure all stand in line and look alike.
    const cv::Rect& box = repeat.link.panel_a;
    if (repeat.is_blot && !IsField({box, PanelKind::kBlot}) &&
        repeat.colouring.hue <= kPlainlyOtherHue)
      return {};
    const Siblings siblings = CountSiblings(panels, repeat);
    if (siblings.IsRegular() && (siblings.any_changed || !repeat.IsUnchanged())) {
      const bool are_channels = siblings.any_in_other_colours || repeat.colouring.hue > kOtherHue ||
                                repeat.noise >= kSameNoise;
      return (are_channels ? ChannelsExcuse
                           : SeriesExcuse)("they share one frame" + AsOthersDo(siblings));
    }
    if (CrossesGroups(panels)) return {};
    const auto [less, more] = std::minmax({repeat.link.panel_a.area(), repeat.link.panel_b.area()});
    if (less <= kSmallCrop * more && (grid_.AreLevel(panels.first, panels.second, Axis::kRow) ||
                                      grid_.AreLevel(panels.first, panels.second, Axis::kColumn)))
      return {
          "inset",
          "This looks like an inset: a small, upright part of the other panel, in line with it."};
    // Stains that share no shapes are seldom regular, so their colours must speak for them.
    const bool is_near = grid_.AxisOf(panels.first, panels.second) ||
                         grid_.AreNeighbours(panels.first, panels.second);
    if (is_near && repeat.HasOtherChannels() &&
        (siblings.unrelated == 0 || repeat.colouring.hue <= kOtherHue ||
         repeat.colouring.hue > kPlainlyOtherHue))
      return ChannelsExcuse(
          "they stand in line and share one frame, and one shows colours or shapes that the other "
          "lacks");
    if (repeat.colouring.hue > kPlainlyOtherHue && repeat.noise >= kSameNoise) return {};
    const std::vector<int> chain = ChainThrough(panels);
    const std::string in_line = cv::format("%zu panels in a line share one frame", chain.size());
    const auto is_other_channel = [&](int other) {
      return HueBetween({panels.first, other}) > kPlainlyOtherHue;
    };
    // A longer line that holds one picture twice may be two groups side by side.
    if (IsOneExposure(repeat) && std::ssize(chain) > kShortestSeries) return {};
    if (std::ranges::any_of(chain, is_other_channel))
      return ChannelsExcuse(in_line + ", some in other colours");
    const auto runs_alike = [&](const std::pair<int, Axis>& other) {
      return other.second == grid_.AxisOf(panels.first, panels.second) &&
             fields_.Root(other.first) != fields_.Root(panels.first);
    };
    if (!chain.empty() && IsOneExposure(repeat) && std::ranges::any_of(regular_, runs_alike))
      return ChannelsExcuse(in_line + ", as those of other fields do elsewhere in the figure");
    if (!chain.empty() && !IsOneExposure(repeat))
      return SeriesExcuse(in_line + ", and these two are not the same pixels");
    return {};
  }

  Excuse ExcuseNested(Panels panels, const Repeat& repeat) {
    const std::string enlarged =
        cv::format("one is a part of the other, %.1f times as large", repeat.scale);
    const Siblings siblings = CountSiblings(panels, repeat);
    // A closer view is often of another place, so one like pair is enough.
    if (siblings.related > 0) return SeriesExcuse(enlarged + AsOthersDo(siblings));
    if (CrossesGroups(panels)) return {};
    if (const std::vector<int> chain = ChainThrough(panels); !chain.empty())
      return SeriesExcuse(
          enlarged + cv::format(", among %zu panels in a line that show one field", chain.size()));
    // A long line is one of groups, unless the figure has little else to go by.
    const std::optional<Axis> axis = grid_.AxisOf(panels.first, panels.second);
    const bool is_among_groups =
        axis && std::ssize(grid_.Line(panels.first, *axis)) > 2 && siblings.unrelated >= 2;
    if (repeat.scale >= kPlainEnlargement && repeat.inside >= kWhollyInside && !is_among_groups &&
        grid_.AreNeighbours(panels.first, panels.second))
      return SeriesExcuse(enlarged + ", and stands next to it");
    return {};
  }

  const Scene& scene_;
  Grid grid_;
  std::span<const FigureWord> words_;
  std::vector<Glance> glances_;
  std::map<Panels, const Repeat*> found_;  // The first of each two panels.
  DisjointSets fields_;                    // The panels that show one field.
  std::set<std::pair<int, Axis>> regular_;
};

// Whether each lies within a panel of its own, at one enlargement.
bool AreLikeInsets(const Repeat& one, const Repeat& other) {
  constexpr double kSameEnlargement = 0.03;
  const auto is_within = [](const Repeat& repeat) {
    return repeat.lie == Lie::kNested && repeat.link.panel_a == repeat.link.panel_b;
  };
  return is_within(one) && is_within(other) && one.link.panel_a != other.link.panel_a &&
         std::abs(one.scale / other.scale - 1) <= kSameEnlargement;
}

}  // namespace

std::vector<Excuse> ExcusesIn(const Scene& scene, std::span<const Repeat> repeats,
                              std::span<const FigureWord> words) {
  Pattern pattern(scene, repeats, words);
  DisjointSets excused(scene.panels.size());
  std::vector<Excuse> excuses;
  std::map<int, std::string> kinds;
  for (const Repeat& repeat : repeats) {
    const Excuse& excuse = excuses.emplace_back(pattern.ExcuseOf(repeat));
    const std::optional<Panels> panels = pattern.PanelsOf(repeat);
    if (!excuse || !panels) continue;
    excused.Join(panels->first, panels->second);
    kinds.insert({{panels->first, excuse.expected}, {panels->second, excuse.expected}});
  }
  const std::vector<Excuse> own = excuses;
  for (std::size_t i = 0; i < repeats.size(); ++i) {
    for (std::size_t j = 0; j < repeats.size() && !excuses[i]; ++j) {
      if (own[j].expected == "inset" && AreLikeInsets(repeats[i], repeats[j]))
        excuses[i] = {"inset",
                      "This looks like an inset: it is enlarged within its panel just as a "
                      "marked inset is in another."};
    }
    const std::optional<Panels> panels = pattern.PanelsOf(repeats[i]);
    if (!excuses[i] && panels && excused.Root(panels->first) == excused.Root(panels->second) &&
        pattern.MayFollow(repeats[i], *panels))
      excuses[i] = {kinds[panels->second],
                    "This follows from other repeats that seem to be on purpose: a chain of those "
                    "joins the two panels."};
  }
  return excuses;
}

}  // namespace copymove
