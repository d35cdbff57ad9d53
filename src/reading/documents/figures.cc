#include "src/reading/documents/figures.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <span>
#include <tuple>

#include "src/reading/documents/page_figures.h"

namespace copymove {
namespace {

// As a share of the page: a logo is smaller.
constexpr double kLogoArea = 0.025;
// As a share of the page: a figure whose caption is on another page is larger.
constexpr double kPlateArea = 0.08;
// In points: a caption this close under a small picture makes it a figure.
constexpr double kCaptionReach = 45;

using Place = std::tuple<std::size_t, long, long, long>;

Place PlaceOf(const cv::Rect2d& box, std::size_t content) {
  return {content, std::lround(box.x / 5), std::lround(box.y / 5), std::lround(box.width / 5)};
}

// Furniture recurs in one place, is small or lies behind the text, and has no caption. The first
// showing of each such picture is returned, so that it is still searched.
std::vector<Figure> RemoveFurniture(std::vector<ShownPage>& pages,
                                    const std::vector<PageText>& texts) {
  std::map<Place, std::set<std::size_t>> uncaptioned;
  const auto note = [&](std::size_t i, const cv::Rect2d& box, std::size_t content) {
    const cv::Rect2d under(box.x, box.y, box.width, box.height + kCaptionReach);
    const bool is_named = std::ranges::any_of(
        texts[i].legends, [&](const PlacedLegend& one) { return !(one.box & under).empty(); });
    const bool is_behind = std::ranges::any_of(texts[i].body, [&](const cv::Rect2d& text) {
      return (text & box).area() > box.area() / 10;
    });
    if (is_behind || (!is_named && box.area() < kLogoArea * pages[i].size.area()))
      uncaptioned[PlaceOf(box, content)].insert(i);
  };
  for (std::size_t i = 0; i < pages.size(); ++i) {
    for (const Piece& piece : pages[i].pieces) note(i, piece.box, piece.content);
    for (const cv::Rect2d& box : pages[i].art) note(i, box, 0);
  }
  // A logo is on most pages, or on every other. A strip that is used again is on a few.
  const std::size_t least =
      std::max(std::min<std::size_t>(3, std::max<std::size_t>(pages.size(), 2)), pages.size() / 3);
  std::vector<Figure> firsts;
  for (std::size_t i = 0; i < pages.size(); ++i) {
    std::erase_if(pages[i].art, [&](const cv::Rect2d& box) {
      return uncaptioned[PlaceOf(box, 0)].size() >= least;
    });
    std::erase_if(pages[i].pieces, [&](const Piece& piece) {
      const std::set<std::size_t>& on = uncaptioned[PlaceOf(piece.box, piece.content)];
      if (on.size() >= least && *on.begin() == i && piece.orientation != 0)
        firsts.push_back({static_cast<int>(i) + 1, piece.box, {piece}});
      return on.size() >= least;
    });
  }
  return firsts;
}

// A page's figures that have no caption, if together they are large enough to be a plate.
struct Plate {
  std::size_t page;
  std::vector<Figure*> parts;
};

void Name(const Plate& plate, const Legend& legend) {
  Figure& whole = *plate.parts[0];
  whole.legend = legend;
  for (Figure* part : std::span(plate.parts).subspan(1)) {
    whole.box |= std::exchange(part->box, {});
    whole.pieces.insert(whole.pieces.end(), part->pieces.begin(), part->pieces.end());
    whole.words.insert(whole.words.end(), part->words.begin(), part->words.end());
  }
}

// `spare` holds each page's legends that have no figure there.
void NamePlates(std::vector<Plate> plates, std::vector<std::vector<Legend>> spare) {
  // A manuscript lists its legends, and then shows as many figures, one to a page.
  std::vector<Legend> listed;
  for (std::size_t page = 0; page < spare.size(); ++page) {
    listed.insert(listed.end(), spare[page].begin(), spare[page].end());
    const auto after = std::ranges::upper_bound(plates, page, {}, &Plate::page);
    if (spare[page].empty() || listed.size() < 2 || plates.end() - after != std::ssize(listed))
      continue;
    if (std::ranges::any_of(std::span(spare).subspan(page + 1),
                            [](const auto& more) { return !more.empty(); }))
      continue;
    for (std::size_t i = 0; i < listed.size(); ++i)
      Name(after[static_cast<std::ptrdiff_t>(i)], listed[i]);
    return;
  }
  // Otherwise a caption that has no room is the only spare one on the page before or after.
  for (const Plate& plate : plates) {
    for (const std::size_t page : {plate.page - 1, plate.page + 1}) {
      if (page >= spare.size() || spare[page].size() != 1) continue;
      Name(plate, spare[page][0]);
      spare[page].clear();
      break;
    }
  }
}

}  // namespace

std::vector<Figure> FindFigures(std::vector<ShownPage> pages) {
  std::vector<PageText> texts(pages.begin(), pages.end());
  std::vector<Figure> all = RemoveFurniture(pages, texts);
  std::vector<std::vector<Figure>> figures(pages.size());
  std::vector<Plate> plates;
  std::set<std::string> named;
  std::map<std::string, Legend> fullest;
  for (std::size_t i = 0; i < pages.size(); ++i) {
    for (const PlacedLegend& one : texts[i].legends) {
      if (one.legend.kind == Legend::Kind::kFigure &&
          one.legend.text.size() > fullest[one.legend.number].text.size())
        fullest[one.legend.number] = one.legend;
    }
    figures[i] = FiguresOn(pages[i], texts[i]);
    Plate plate{i};
    double area = 0;
    for (Figure& figure : figures[i]) {
      figure.page = static_cast<int>(i) + 1;
      if (figure.legend) named.insert(figure.legend->number);
      if (figure.legend || figure.box.area() < kLogoArea * pages[i].size.area() / 2) continue;
      plate.parts.push_back(&figure);
      area += figure.box.area();
    }
    if (area >= kPlateArea * pages[i].size.area()) plates.push_back(plate);
  }
  std::vector<std::vector<Legend>> spare(pages.size());
  for (std::size_t i = 0; i < pages.size(); ++i) {
    for (const PlacedLegend& one : texts[i].legends) {
      if (one.legend.kind == Legend::Kind::kFigure && named.insert(one.legend.number).second)
        spare[i].push_back(one.legend);
    }
  }
  NamePlates(plates, spare);
  for (std::vector<Figure>& some : figures) {
    for (Figure& figure : some) {
      // A plate that is only numbered has its legend elsewhere.
      if (figure.legend && figure.legend->is_bare && fullest.contains(figure.legend->number))
        figure.legend = fullest[figure.legend->number];
      if (!figure.box.empty() && (figure.legend || !figure.pieces.empty()))
        all.push_back(std::move(figure));
    }
  }
  std::ranges::stable_sort(all, {}, &Figure::page);
  return all;
}

}  // namespace copymove
