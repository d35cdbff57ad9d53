#include "src/reading/documents/figures.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <tuple>

#include "src/reading/documents/logos.h"
#include "src/reading/documents/page_figures.h"
#include "src/reading/documents/plates.h"

namespace copymove {
namespace {

// In points: a caption this close under a small picture makes it a figure.
constexpr double kCaptionReach = 45;

// Vector art with no figure's caption is searched if it has curves of this length, in an area of so
// many square points. A trace or a cloud of dots has far more.
constexpr double kLeastCurves = 150;
constexpr double kLeastPlotArea = 5000;

PagePicture PictureOn(std::size_t number, const ShownPage& page, const PageText& text,
                      const cv::Rect2d& box, std::size_t content) {
  const cv::Rect2d under(box.x, box.y, box.width, box.height + kCaptionReach);
  return {number,
          page.size,
          box,
          content,
          std::ranges::any_of(text.legends,
                              [&](const PlacedLegend& one) { return !(one.box & under).empty(); }),
          std::ranges::any_of(text.body,
                              [&](const cv::Rect2d& body) { return Holds(body, box, 0.1); })};
}

// The first showing of each is returned, so that it is still searched.
std::vector<Figure> RemoveLogos(std::vector<ShownPage>& pages, const std::vector<PageText>& texts) {
  std::vector<PagePicture> pictures;
  for (std::size_t i = 0; i < pages.size(); ++i) {
    for (const Piece& piece : pages[i].pieces)
      pictures.push_back(PictureOn(i, pages[i], texts[i], piece.box, piece.content));
  }
  const std::vector<std::ptrdiff_t> logos = FindLogos(pictures, pages.size());
  std::vector<Figure> firsts;
  std::ptrdiff_t at = 0;
  for (std::size_t i = 0; i < pages.size(); ++i) {
    for (const Piece& piece : std::exchange(pages[i].pieces, {})) {
      if (logos[at] < 0)
        pages[i].pieces.push_back(piece);
      else if (logos[at] == at && piece.orientation != 0)
        firsts.push_back({static_cast<int>(i) + 1, piece.box, {piece}});
      else
        pages[i].leftovers.push_back({piece.box, kRepeatedLogo, piece.content});
      ++at;
    }
  }
  return firsts;
}

// Rules, vector logos and the like, which would tie a figure to the margin. Plots that recur in one
// place stay.
void RemoveRecurringArt(std::vector<ShownPage>& pages, const std::vector<PageText>& texts) {
  std::map<Spot, std::set<std::size_t>> spots;
  for (std::size_t i = 0; i < pages.size(); ++i) {
    for (const Art& art : pages[i].art) {
      const PagePicture one = PictureOn(i, pages[i], texts[i], art.box, 0);
      const bool may_be_plot = art.curves >= kLeastCurves && art.box.area() >= kLeastPlotArea;
      if (one.is_behind_text ||
          (!one.has_caption && !may_be_plot && art.box.area() < kLogoArea * pages[i].size.area()))
        spots[SpotOf(art.box, 0)].insert(i);
    }
  }
  for (ShownPage& page : pages) {
    for (const Art& art : std::exchange(page.art, {})) {
      const Spot spot = SpotOf(art.box, 0);
      if (spots[spot].size() < LeastRecurrences(pages.size()))
        page.art.push_back(art);
      else if (ShorterSide(art.box) >= kLeastSide)
        page.leftovers.push_back(
            {art.box, "a drawing that recurs from page to page",
             static_cast<std::size_t>(1 + std::get<1>(spot) + 4096 * std::get<2>(spot))});
    }
  }
}

// A document puts its captions on one side. They stand above if more figures then have one, and it
// is no further from them.
std::vector<PageFigures> GroupPages(const std::vector<ShownPage>& pages,
                                    const std::vector<PageText>& texts) {
  struct Reading {
    std::vector<PageFigures> pages;
    double named = 0;
    double gaps = 0;
  };
  const auto read = [&](CaptionSide side) {
    Reading reading;
    for (std::size_t i = 0; i < pages.size(); ++i) {
      const PageFigures& page = reading.pages.emplace_back(FiguresOn(pages[i], texts[i], side));
      reading.gaps += page.gaps;
      reading.named +=
          static_cast<double>(std::ranges::count_if(page.figures, [](const Figure& one) {
            return one.legend && one.legend->kind == Legend::Kind::kFigure;
          }));
    }
    return reading;
  };
  Reading below = read(CaptionSide::kBelow);
  if (std::ranges::all_of(below.pages, [](const PageFigures& page) { return page.spare.empty(); }))
    return std::move(below.pages);
  Reading above = read(CaptionSide::kAbove);
  constexpr double kSlack = 6;
  const bool is_above =
      above.named > below.named &&
      above.gaps * below.named <= (below.gaps + kSlack * below.named) * above.named;
  return std::move(is_above ? above.pages : below.pages);
}

bool IsTable(const Figure& figure) {
  return figure.legend && figure.legend->kind == Legend::Kind::kTable;
}

// Empty if it is searched.
std::string WhyLeftOver(const Figure& figure) {
  if (!figure.pieces.empty() || (figure.legend && !IsTable(figure))) return "";
  if (figure.curves < kLeastCurves)
    return IsTable(figure) ? "a table" : "a table, a box or a simple drawing with no caption";
  return figure.box.area() < kLeastPlotArea || ShorterSide(figure.box) < kLeastSide
             ? "a small drawing with no caption"
             : "";
}

// Whatever piece lies in no figure and has no reason yet.
void NoteStrayPieces(const std::vector<Figure>& figures, int number, ShownPage& page) {
  const auto own = std::ranges::equal_range(figures, number, {}, &Figure::page);
  for (const Piece& piece : page.pieces) {
    if (std::ranges::none_of(own,
                             [&](const Figure& figure) { return Holds(figure.box, piece.box); }) &&
        (piece.content != 0 || page.print.empty()))
      page.leftovers.push_back({piece.box, kTooSmall, piece.content});
  }
}

}  // namespace

std::vector<Figure> FindFigures(std::vector<ShownPage>& pages) {
  const std::vector<PageText> texts(pages.begin(), pages.end());
  std::vector<Figure> all = RemoveLogos(pages, texts);
  RemoveRecurringArt(pages, texts);
  std::vector<PageFigures> grouped = GroupPages(pages, texts);
  NameAcrossPages(pages, texts, grouped);
  for (std::size_t i = 0; i < pages.size(); ++i) {
    for (Figure& figure : grouped[i].figures) {
      figure.page = static_cast<int>(i) + 1;
      const std::string reason = WhyLeftOver(figure);
      if (reason.empty() && !figure.box.empty())
        all.push_back(std::move(figure));
      else if (ShorterSide(figure.box) >= kLeastSide)
        pages[i].leftovers.push_back({figure.box, reason});
    }
  }
  std::ranges::stable_sort(all, {}, &Figure::page);
  for (std::size_t i = 0; i < pages.size(); ++i)
    NoteStrayPieces(all, static_cast<int>(i) + 1, pages[i]);
  return all;
}

std::vector<Figure> WholePages(const std::vector<ShownPage>& pages) {
  std::vector<Figure> figures;
  for (const ShownPage& page : pages) {
    Figure& figure = figures.emplace_back(
        Figure{static_cast<int>(figures.size()) + 1, {{}, page.size}, page.pieces});
    for (const TextBlock& block : page.text) {
      for (const TextLine& line : block)
        std::ranges::copy(line.words, std::back_inserter(figure.words));
    }
  }
  return figures;
}

}  // namespace copymove
