#include "detector/layout/panels.h"

#include <algorithm>
#include <opencv2/imgproc.hpp>
#include <span>

#include "detector/geometry/regions.h"
#include "detector/image/filters.h"
#include "detector/layout/seams.h"

namespace copymove {
namespace {

// A cell is photographed from this chance up.
constexpr double kPhotographed = 0.45;
// A cell is on an outline from this chance up.
constexpr double kOnEdge = 0.4;
// A row or column of a box divides it if less than this share of it is inside a panel.
constexpr double kDividingShare = 0.3;
// In cells: a smaller photo is a stray.
constexpr int kMinPhotoSide = 10;
// In cells: a smaller blot is a stray.
const cv::Size kMinBlot(11, 3);
// In cells: a smaller plot or drawing is left as part of the page.
constexpr int kMinDrawingSide = 28;
// A panel fills at least this share of its box. What does not is a piece of something.
constexpr double kRectangular = 0.8;
// A picture that takes this share of the image is all of it.
constexpr double kWholeShare = 0.85;
// An image with a smaller share of page is one picture, unless it is a grid.
constexpr double kLeastPage = 0.03;
// That takes at least this share of it to be photographed.
constexpr double kLeastPhotographed = 0.2;
// The outlines in a grid have this chance on average, and those in a scene less.
constexpr double kSureOutline = 0.85;
// A part whose cells are on average less surely photographed is a stray.
constexpr double kSurePart = 0.62;
// The network sees no whole panel. One with the shape of a strip is this much less likely a photo.
constexpr double kStripOdds = 0.25;
// In cells: the marks of one plot or drawing lie within twice this of each other.
constexpr int kDrawingReach = 3;

struct Part {
  cv::Rect box;
  int area;
  double outline = 0;  // The mean chance of an edge along its sides, but for those of the image.
  [[nodiscard]] bool IsRectangular() const { return area >= kRectangular * box.area(); }
};

// An outline with a gap in it leaves two panels joined, so a box is cut along its emptiest line.
void Divide(const cv::Mat1b& inside, const cv::Mat1f& edge, cv::Rect box,
            std::vector<Part>& parts) {
  box = cv::boundingRect(inside(box)) + box.tl();
  if (std::min(box.width, box.height) < kMinBlot.height) return;
  for (const bool across : {true, false}) {
    cv::Mat1f filled;
    cv::Mat1f outlined;
    cv::reduce(inside(box), filled, across ? 1 : 0, cv::REDUCE_AVG, CV_32F);
    cv::reduce(edge(box), outlined, across ? 1 : 0, cv::REDUCE_AVG, CV_32F);
    for (int at = 0; at < static_cast<int>(filled.total()); ++at) {
      if (filled(at) >= 255 * kDividingShare || outlined(at) < kDividingShare) continue;
      const cv::Point skip = across ? cv::Point(0, at + 1) : cv::Point(at + 1, 0);
      const cv::Rect before(box.tl(), across ? cv::Size(box.width, at) : cv::Size(at, box.height));
      for (const cv::Rect& half : {before, cv::Rect(box.tl() + skip, box.br())}) {
        if (!half.empty()) Divide(inside, edge, half, parts);
      }
      return;
    }
  }
  parts.push_back({box, cv::countNonZero(inside(box))});
}

double OutlineOf(const cv::Rect& box, const cv::Mat1f& edge) {
  double sum = 0;
  double length = 1e-9;
  const cv::Rect out = Inflate(box, 3);
  for (const cv::Rect& side : {cv::Rect(box.x, out.y, box.width, 5),
                               {box.x, out.br().y - 5, box.width, 5},
                               {out.x, box.y, 5, box.height},
                               {out.br().x - 5, box.y, 5, box.height}}) {
    if ((side & cv::Rect({}, edge.size())) != side) continue;
    cv::Mat1f surest;
    cv::reduce(edge(side), surest, side.x == box.x ? 0 : 1, cv::REDUCE_MAX);
    sum += cv::sum(surest)[0];
    length += static_cast<double>(surest.total());
  }
  return sum / length;
}

// Ragged pieces that reach into a larger one belong to it. So do bands with no outline round them
// that continue its row.
bool Continues(const Part& piece, const Part& host) {
  if (!piece.IsRectangular() && 3 * (host.box & piece.box).area() > piece.box.area()) return true;
  const cv::Rect reach(host.box.x - host.box.height, host.box.y,
                       host.box.width + 2 * host.box.height, host.box.height);
  return std::max(piece.outline, host.outline) < kOnEdge + 0.2 &&
         2 * (reach & piece.box).height > host.box.height;
}

std::vector<Part> PartsOf(const cv::Mat1b& inside, const cv::Mat1f& edge) {
  std::vector<Part> parts;
  for (const Region& region : ConnectedRegions(inside, kMinBlot.area())) {
    std::vector<Part> own;
    Divide(region.mask, edge(region.box), {{}, region.box.size()}, own);
    for (const Part& part : own)
      parts.push_back(
          {part.box + region.box.tl(), part.area, OutlineOf(part.box + region.box.tl(), edge)});
  }
  std::ranges::stable_sort(parts, std::greater(), &Part::area);
  std::vector<Part> joined;
  for (const Part& part : parts) {
    const auto host =
        std::ranges::find_if(joined, [&](const Part& other) { return Continues(part, other); });
    if (host == joined.end())
      joined.push_back(part);
    else
      *host = {host->box | part.box, host->area + part.area, host->outline};
  }
  return joined;
}

PanelKind Likelier(const LayoutMaps& maps, const cv::Rect& box, PanelKind one, PanelKind other,
                   double odds = 1) {
  return odds * cv::sum(maps.Of(one)(box))[0] >= cv::sum(maps.Of(other)(box))[0] ? one : other;
}

// Whether the parts are one photograph that lines in its scene, or its flat sky, have cut up.
bool IsOnePicture(const std::vector<Part>& parts, const cv::Mat1f& photographed,
                  const LayoutMaps& maps) {
  const auto all = static_cast<double>(photographed.total());
  double in_grid = 0;
  for (const Part& part : parts) {
    if (part.box.area() >= kWholeShare * all) return true;
    in_grid += part.IsRectangular() && part.outline >= kSureOutline ? part.box.area() : 0;
  }
  const double share = cv::mean(photographed)[0];
  const double page = 1 - share - cv::mean(maps.Of(PanelKind::kDrawing))[0];
  return share > (page < kLeastPage ? kLeastPhotographed : 0.6) && in_grid < 0.5 * share * all;
}

// Whether the image is one membrane: nearly all of its marks are bands with no sure outline.
bool IsOneBlot(const std::vector<Panel>& panels, const LayoutMaps& maps) {
  cv::Mat1b rest = maps.inked.clone();
  for (const Panel& panel : panels) {
    if (panel.kind != PanelKind::kBlot ||
        OutlineOf(Inflate(panel.box, -1), maps.edge) >= kSureOutline)
      return false;
    rest(panel.box) = 0;
  }
  return !panels.empty() && 4 * cv::countNonZero(rest) < cv::countNonZero(maps.inked);
}

Panel PanelIn(const cv::Rect& box, const LayoutMaps& maps) {
  return {box, Likelier(maps, box, PanelKind::kPhoto, PanelKind::kBlot,
                        box.width > 2.5 * box.height ? kStripOdds : 1)};
}

// Unless it is a stray.
void AddPart(const Part& part, const LayoutMaps& maps, const std::vector<cv::Rect>& pieces,
             std::vector<Panel>& panels) {
  const cv::Rect all({}, maps.edge.size());
  // The outline itself took the outermost cell.
  Panel panel = PanelIn(Inflate(part.box, 1) & all, maps);
  const cv::Size least =
      panel.kind == PanelKind::kBlot ? kMinBlot : cv::Size(kMinPhotoSide, kMinPhotoSide);
  if (part.box.width < least.width || part.box.height < least.height) return;
  for (const cv::Rect& piece : pieces) {
    if ((piece & panel.box).area() >= kRectangular * std::max(piece.area(), panel.box.area()))
      panel.box = piece & all;
  }
  panels.push_back(panel);
}

// Whether the panels that reach into the box fill it, or stand in it as a grid does.
bool IsAccountedFor(const cv::Rect& box, const std::vector<Panel>& panels) {
  constexpr double kAlike = 0.75;
  int whole = 0;  // The area of the panels that lie within it.
  int regular = 0;
  for (const Panel& panel : panels) {
    const int shared = (panel.box & box).area();
    if (shared >= kWholeShare * box.area()) return true;
    if (shared < kRectangular * panel.box.area()) continue;
    whole += shared;
    const auto is_twin = [&](const Panel& other) {
      const cv::Rect laid(panel.box.tl(), other.box.size());
      return &other != &panel && 2 * (other.box & box).area() > other.box.area() &&
             (laid & panel.box).area() >= kAlike * (laid | panel.box).area();
    };
    if (panel.kind == PanelKind::kBlot || std::ranges::any_of(panels, is_twin)) regular += shared;
  }
  return 2 * regular >= box.area() || whole >= kWholeShare * box.area();
}

// The network takes some of a black background for page. To miss a photo costs more than to search
// a drawing, so a solid rectangle stands for the scraps that were seen in it.
void AddDoubtful(const cv::Mat1f& grey, const LayoutMaps& maps, std::vector<Panel>& panels) {
  std::vector<cv::Rect> boxes;
  for (const cv::Rect& solid : DoubtfulRectangles(grey, maps)) {
    const std::vector<cv::Rect> parts = CutAtSeams(solid, grey, maps);
    const auto straddles = [&](const Panel& panel) {
      return panel.kind == PanelKind::kPhoto &&
             std::ranges::count_if(parts, [&](const cv::Rect& part) {
               return 3 * (part & panel.box).area() > part.area();
             }) > 1;
    };
    if (!IsAccountedFor(solid, panels) || std::ranges::any_of(panels, straddles))
      boxes.insert(boxes.end(), parts.begin(), parts.end());
  }
  std::erase_if(panels, [&](const Panel& panel) {
    int covered = 0;
    for (const cv::Rect& box : boxes) covered += (panel.box & box).area();
    return panel.kind == PanelKind::kPhoto && 2 * covered > panel.box.area();
  });
  for (const cv::Rect& box : boxes) panels.push_back({box, PanelKind::kPhoto});
}

std::vector<Panel> Separated(const std::vector<Panel>& panels, const cv::Mat1f& grey,
                             const LayoutMaps& maps) {
  std::vector<Panel> apart;
  for (const Panel& panel : panels) {
    for (const cv::Rect& box : panel.kind == PanelKind::kPhoto ? CutAtSeams(panel.box, grey, maps)
                                                               : std::vector{panel.box})
      if (std::ranges::none_of(apart, [&](const Panel& known) {
            return (known.box & box).area() >= kRectangular * (known.box | box).area();
          }))
        apart.push_back(box == panel.box ? panel : PanelIn(box, maps));
  }
  return apart;
}

void AddDrawn(const LayoutMaps& maps, std::vector<Panel>& panels) {
  const cv::Mat1b drawn = maps.Of(PanelKind::kPlot) + maps.Of(PanelKind::kDrawing) > 0.5;
  cv::Mat1b marks = maps.inked & Widened(drawn, kDrawingReach);
  for (const Panel& panel : panels) marks(Inflate(panel.box, 2) & cv::Rect({}, marks.size())) = 0;
  std::vector<Region> regions =
      ConnectedRegions(Widened(marks, kDrawingReach), kMinDrawingSide * kMinDrawingSide / 2);
  std::ranges::stable_sort(regions, std::greater(),
                           [](const Region& region) { return region.box.area(); });
  const std::size_t first = panels.size();
  for (const Region& region : regions) {
    const cv::Rect& box = region.box;
    const auto holds = [&](const Panel& panel) {
      return 2 * (panel.box & box).area() > box.area();
    };
    if (std::min(box.width, box.height) >= kMinDrawingSide &&
        cv::mean(drawn(box), region.mask)[0] > 128 &&
        std::ranges::none_of(std::span(panels).subspan(first), holds))
      panels.push_back({box, Likelier(maps, box, PanelKind::kPlot, PanelKind::kDrawing)});
  }
}

}  // namespace

std::vector<Panel> FindPanels(const cv::Mat1f& grey, const LayoutMaps& maps,
                              const std::vector<cv::Rect>& pieces) {
  const cv::Rect all({}, maps.edge.size());
  const cv::Mat1f photographed = maps.Of(PanelKind::kPhoto) + maps.Of(PanelKind::kBlot);
  cv::Mat1f edge = maps.edge.clone();
  for (const cv::Rect& piece : pieces) cv::rectangle(edge, piece, 1);
  cv::Mat1b inside = (photographed > kPhotographed) & (edge < kOnEdge);
  cv::morphologyEx(inside, inside, cv::MORPH_OPEN, cv::Mat1b(3, 3, 1));
  const std::vector<Part> parts = PartsOf(inside, edge);
  std::vector<Panel> panels;
  if (IsOnePicture(parts, photographed, maps)) {
    if (!HasSureSeam(grey, maps)) return {PanelIn(all, maps)};
    panels = Separated({{all, PanelKind::kPhoto}}, grey, maps);
    std::erase_if(panels, [&](const Panel& panel) {
      return cv::mean(photographed(panel.box))[0] <
             cv::mean(maps.Of(PanelKind::kPlot)(panel.box))[0];
    });
  } else {
    for (const Part& part : parts) {
      if (cv::mean(photographed(part.box), inside(part.box))[0] >= kSurePart)
        AddPart(part, maps, pieces, panels);
    }
    if (pieces.empty() && IsOneBlot(panels, maps)) return {{all, PanelKind::kBlot}};
    AddDoubtful(grey, maps, panels);
    panels = Separated(panels, grey, maps);
  }
  AddDrawn(maps, panels);
  std::ranges::stable_sort(panels, {},
                           [](const Panel& panel) { return std::pair(panel.box.y, panel.box.x); });
  return panels;
}

}  // namespace copymove
