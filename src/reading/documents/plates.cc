#include "src/reading/documents/plates.h"

#include <map>
#include <set>
#include <span>

#include "src/reading/documents/logos.h"

namespace copymove {
namespace {

// As a share of the page: a figure whose caption is on another page is larger.
constexpr double kPlateArea = 0.08;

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

bool MayBePlate(const Figure& figure, const ShownPage& page) {
  return !figure.legend && figure.box.area() >= kLogoArea * page.size.area() / 2 &&
         (!figure.pieces.empty() || ShorterSide(figure.box) >= 6 * kLeastSide);
}

// A plate that is only numbered has its legend elsewhere.
void FillBareLegends(const std::vector<PageText>& texts, std::vector<PageFigures>& grouped) {
  std::map<std::string, Legend> fullest;
  for (const PageText& text : texts) {
    for (const PlacedLegend& one : text.legends) NoteIfFullest(one.legend, fullest);
  }
  for (PageFigures& page : grouped) {
    for (Figure& figure : page.figures) {
      if (figure.legend) figure.legend = Fullest(*figure.legend, fullest);
    }
  }
}

}  // namespace

void NameAcrossPages(const std::vector<ShownPage>& pages, const std::vector<PageText>& texts,
                     std::vector<PageFigures>& grouped) {
  std::vector<Plate> plates;
  std::set<std::string> named;
  for (std::size_t i = 0; i < pages.size(); ++i) {
    Plate plate{i};
    double area = 0;
    for (Figure& figure : grouped[i].figures) {
      if (figure.legend && figure.legend->kind == Legend::Kind::kFigure)
        named.insert(figure.legend->number);
      if (!MayBePlate(figure, pages[i])) continue;
      plate.parts.push_back(&figure);
      area += figure.box.area();
    }
    if (area >= kPlateArea * pages[i].size.area()) plates.push_back(plate);
  }
  std::vector<std::vector<Legend>> spare(pages.size());
  for (std::size_t i = 0; i < pages.size(); ++i) {
    for (const Legend& legend : grouped[i].spare) {
      if (named.insert(legend.number).second) spare[i].push_back(legend);
    }
  }
  NamePlates(plates, spare);
  FillBareLegends(texts, grouped);
}

}  // namespace copymove
