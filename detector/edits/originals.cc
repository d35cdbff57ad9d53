#include "detector/edits/originals.h"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <span>
#include <tuple>

#include "detector/blots/strips.h"
#include "detector/edits/rows.h"
#include "detector/geometry/regions.h"
#include "detector/layout/layout.h"
#include "detector/policy/thresholds.h"

namespace copymove {
namespace {

// So many places are tried for one panel.
constexpr std::size_t kLeadsTried = 5;
// A lead with less evidence is not.
constexpr double kWeakestLead = -1.5;
// An original explains at least this share of its panel's detail.
constexpr double kLeastKept = 0.35;
// The less evidence a lead has, the more closely the detail must agree: with none, with some, and
// with enough.
constexpr double kExactMismatch = 0.006;
constexpr double kCloseMismatch = 0.02;
constexpr double kLooseMismatch = 0.5;

struct Tried {
  PanelCheck check;
  bool is_uncropped;  // A supplement often shows the panel itself beside its scan.
  double cost;
};

bool IsOriginal(const OriginalLead& lead, const PanelChanges& found) {
  if (found.changed_share > 1 - kLeastKept) return false;
  // To say that a panel differs takes more than to say that it agrees.
  const bool agrees = found.changes.empty();
  if (lead.evidence >= (agrees ? kDefaultMinEvidence : kStrongEvidence))
    return found.mismatch < kLooseMismatch;
  if (lead.evidence >= kListedEvidence) return found.mismatch < (agrees ? 4 : 1) * kCloseMismatch;
  return agrees && found.mismatch < kExactMismatch;
}

class PanelChecker {
 public:
  PanelChecker(const Originals& originals, const FigureToCheck& figure)
      : originals_(originals),
        figure_(figure),
        scene_(MakeScene(figure.pixels, {}, false, {.panels = figure.panels})) {}

  // Lanes on the two sides of a drawn line need not be neighbours, nor of one scan.
  [[nodiscard]] std::vector<PanelCheck> InParts(const cv::Rect& box, bool is_blot) const {
    const PanelCheck whole = Check(box, is_blot);
    if (!whole.original && IsBarePage(box)) return {};
    if (!is_blot || (whole.original && whole.changes.empty())) return {whole};
    std::vector<cv::Range> lines = DividingLines(scene_.layers[0].grey(box).clone());
    if (lines.empty()) return {whole};
    lines.emplace_back(box.width, box.width);
    std::vector<PanelCheck> parts;
    int left = 0;
    for (const cv::Range line : lines) {
      if (line.start - left >= 12)
        parts.push_back(
            Check({box.x + left, box.y, line.start - left, box.height}, true, whole.original));
      left = line.end;
    }
    const auto is_found = [](const PanelCheck& part) { return part.original.has_value(); };
    return std::ranges::any_of(parts, is_found) ? parts : std::vector{whole};
  }

 private:
  // The layout may take the gap between two strips for a third.
  [[nodiscard]] bool IsBarePage(const cv::Rect& box) const {
    constexpr float kPageLevel = 248;
    const cv::Mat1b dark =
        scene_.layers[0].grey(Inflate(box, -std::min(box.width, box.height) / 4)) < kPageLevel;
    return cv::countNonZero(dark) <= dark.size().area() / 1000;
  }

  [[nodiscard]] std::vector<OriginalLead> LeadsFor(const cv::Rect& box,
                                                   const std::optional<Strip>& strip) const {
    std::vector<OriginalLead> leads;
    for (const auto& [where, lead] : figure_.leads) {
      if (2 * (where & box).area() > std::min(where.area(), box.area())) leads.push_back(lead);
    }
    for (const SlicedScan& scan : strip ? originals_.scans : std::span<const SlicedScan>())
      std::ranges::copy(scan.LeadsFor(*strip), std::back_inserter(leads));
    return leads;
  }

  [[nodiscard]] std::optional<Tried> Try(const ShownPanel& panel, const cv::Rect& box,
                                         const OriginalLead& lead) const {
    const cv::Mat3b original = originals_.pixels_of(lead.image);
    const std::optional<LaidPanel> laid = LayOnOriginal(panel, original, lead.map);
    if (!laid) return std::nullopt;
    PanelChanges found = ChangesIn(*laid, panel.is_blot);
    for (PanelChange& change : found.changes) change.box &= box;
    if (!IsOriginal(lead, found)) return std::nullopt;
    const Warp map = laid->to_original * laid->to_figure.inv();
    const cv::Rect place = Transform(box, map) & cv::Rect({}, original.size());
    const auto is_just_it = [&](const Panel& one) {
      return (one.box & place).area() > 0.75 * (one.box | place).area();
    };
    return Tried{{figure_.image, box, panel.is_blot, OriginalLead{lead.image, map, lead.evidence},
                  place, found.changes},
                 std::ranges::none_of(originals_.panels_of(lead.image), is_just_it),
                 found.changed_share + found.mismatch};
  }

  [[nodiscard]] PanelCheck Check(const cv::Rect& box, bool is_blot,
                                 const std::optional<OriginalLead>& hint = {}) const {
    const std::optional<Strip> strip = is_blot ? CutStrip(scene_, box) : std::nullopt;
    std::vector<OriginalLead> leads = LeadsFor(box, strip);
    if (hint) leads.push_back(*hint);
    std::ranges::stable_sort(leads, std::greater(), &OriginalLead::evidence);
    const bool is_alone = !figure_.is_figure && box.area() > 0.9 * scene_.size().area();
    // A large strip is cut down to its bands, and any other to within its frame.
    const bool is_framed = strip && strip->box.area() > 0.6 * box.area();
    const ShownPanel panel{figure_.pixels, is_framed ? strip->box : box, is_blot,
                           is_blot || !is_alone};
    std::vector<OriginalLead> tried;
    std::optional<Tried> best;
    for (const OriginalLead& lead : leads) {
      const auto is_same = [&](const OriginalLead& other) {
        return other.image == lead.image && Disagreement(other.map, lead.map, box) < 1.5;
      };
      if (tried.size() == kLeadsTried || lead.evidence < kWeakestLead) break;
      if (std::ranges::any_of(tried, is_same)) continue;
      tried.push_back(lead);
      const std::optional<Tried> one = Try(panel, box, lead);
      if (one && (!best || std::tuple(!one->is_uncropped, one->cost) <
                               std::tuple(!best->is_uncropped, best->cost)))
        best = one;
      if (best && best->is_uncropped && best->check.changes.empty()) break;
    }
    return best ? best->check : PanelCheck{figure_.image, box, is_blot};
  }

  const Originals& originals_;
  const FigureToCheck& figure_;
  Scene scene_;
};

}  // namespace

std::vector<PanelCheck> Originals::Check(const FigureToCheck& figure) const {
  std::vector<Panel> panels;
  for (const cv::Rect& box : JoinedBlots(figure.panels)) panels.push_back({box, PanelKind::kBlot});
  std::ranges::copy_if(figure.panels, std::back_inserter(panels),
                       [](const Panel& panel) { return panel.kind == PanelKind::kPhoto; });
  std::ranges::stable_sort(panels, {},
                           [](const Panel& panel) { return std::pair(panel.box.y, panel.box.x); });
  const PanelChecker checker(*this, figure);
  std::vector<std::vector<PanelCheck>> found(panels.size());
  tbb::parallel_for(std::size_t{0}, panels.size(), [&](std::size_t i) {
    found[i] = checker.InParts(panels[i].box, panels[i].kind == PanelKind::kBlot);
  });
  std::vector<PanelCheck> checks;
  for (const std::vector<PanelCheck>& some : found)
    checks.insert(checks.end(), some.begin(), some.end());
  return checks;
}

}  // namespace copymove
