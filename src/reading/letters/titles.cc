#include "src/reading/letters/titles.h"

#include <algorithm>
#include <opencv2/imgproc.hpp>

#include "detector/geometry/regions.h"
#include "detector/image/scene.h"
#include "detector/policy/grid.h"
#include "src/reading/letters/glyphs.h"

namespace copymove {
namespace {

// As shares of the figure's longer side: how far a title reaches from its panel. A blot has several
// lines over its lanes.
constexpr double kTitleReach = 0.06;
constexpr double kBlotTitleReach = 0.13;
// In pixels: a panel's own frame lies within this.
constexpr int kPanelFrame = 3;
constexpr std::size_t kLongestTitle = 120;

struct TitleBands {
  cv::Rect over;
  std::array<cv::Rect, 2> beside;
};

Grid GridOfPanels(std::span<const Panel> panels) {
  std::vector<cv::Rect> boxes;
  for (const Panel& panel : panels) boxes.push_back(panel.box);
  return Grid(boxes);
}

// They end at the next photo or blot, and may reach out of the figure.
TitleBands BandsOf(const Grid& grid, std::span<const Panel> panels, int panel, cv::Size size) {
  const int reach =
      cvRound((panels[panel].kind == PanelKind::kBlot ? kBlotTitleReach : kTitleReach) *
              std::max(size.width, size.height));
  const cv::Rect& top = grid[grid.Line(panel, Axis::kColumn).front()];
  const cv::Rect& left = grid[grid.Line(panel, Axis::kRow).front()];
  const cv::Rect& right = grid[grid.Line(panel, Axis::kRow).back()];
  TitleBands bands{{top.x, top.y - kPanelFrame - reach, top.width, reach},
                   {{{left.x - kPanelFrame - reach, left.y, reach, left.height},
                     {right.br().x + kPanelFrame, right.y, reach, right.height}}}};
  const auto cut = [](int& start, int& length, int by, bool at_start) {
    by = std::min(by + kPanelFrame, length);
    length -= by;
    start += at_start ? by : 0;
  };
  for (const Panel& other : panels) {
    const auto meets = [&](const cv::Rect& band) {
      return IsPhotographed(other) && !(other.box & band).empty();
    };
    auto& [before, after] = bands.beside;
    if (meets(bands.over))
      cut(bands.over.y, bands.over.height, other.box.br().y - bands.over.y, true);
    if (meets(before)) cut(before.x, before.width, other.box.br().x - before.x, true);
    if (meets(after)) cut(after.x, after.width, after.br().x - other.box.x, false);
  }
  return bands;
}

// Whether the panel has a letter, and the mark has the shape of one and stands at its top left.
bool MayBeLetterOf(const Panel& panel, const cv::Rect& mark) {
  // In its heights. A band may have cut off its top.
  constexpr int kWidestLetter = 3;
  const int size = std::max(mark.width, mark.height);
  const cv::Point end = mark.br() - panel.box.tl();
  return !panel.label.empty() && mark.width <= kWidestLetter * mark.height &&
         std::min(end.x, end.y) >= -2 * size && 4 * std::max(end.x, size) < panel.box.width &&
         3 * end.y < panel.box.height;
}

std::vector<FigureWord> WithoutPanelLetters(std::span<const FigureWord> words,
                                            std::span<const Panel> panels) {
  std::vector<FigureWord> rest(words.begin(), words.end());
  for (const Glyph& glyph : GlyphsAmong(words)) {
    const auto is_named = [&](const Panel& panel) {
      return panel.label.starts_with(glyph.letter) && MayBeLetterOf(panel, glyph.box);
    };
    if (std::ranges::any_of(panels, is_named))
      std::erase_if(rest, [&](const FigureWord& word) { return word.box == glyph.box; });
  }
  return rest;
}

std::string WordsWithin(std::span<const FigureWord> words, const cv::Rect& band) {
  std::string text;
  for (const FigureWord& word : words) {
    if (band.contains((word.box.tl() + word.box.br()) / 2) && text.size() < kLongestTitle)
      text += (text.empty() ? "" : " ") + word.text;
  }
  return text;
}

// How many pixels of the band are ink, and the box that holds them. None, if it is a panel's
// letter.
std::pair<int, cv::Rect> InkWithin(const cv::Mat3b& photo, std::span<const Panel> panels,
                                   cv::Rect band) {
  constexpr int kInk = 60;
  constexpr int kSmallestType = 5;
  band &= cv::Rect({}, photo.size());
  if (band.empty()) return {};
  cv::Mat1b ink;
  cv::cvtColor(photo(band), ink, cv::COLOR_BGR2GRAY);
  cv::absdiff(ink, cv::mean(ink), ink);
  ink = ink > kInk;
  const cv::Rect box = cv::boundingRect(ink);
  const auto is_named = [&](const Panel& panel) { return MayBeLetterOf(panel, box + band.tl()); };
  if (std::min(box.width, box.height) < kSmallestType || std::ranges::any_of(panels, is_named))
    return {};
  return {cv::countNonZero(ink),
          Inflate(box + band.tl(), kPanelFrame) & cv::Rect({}, photo.size())};
}

}  // namespace

std::vector<Titles> TitlesAmong(std::span<const FigureWord> text, std::span<const Panel> panels,
                                cv::Size size) {
  const std::vector<FigureWord> words = WithoutPanelLetters(text, panels);
  if (words.empty()) return {};
  const Grid grid = GridOfPanels(panels);
  std::vector<Titles> all(panels.size());
  for (int i = 0; i < grid.size(); ++i) {
    if (!IsPhotographed(panels[i])) continue;
    const TitleBands bands = BandsOf(grid, panels, i, size);
    all[i] = {WordsWithin(words, bands.over), WordsWithin(words, bands.beside[0])};
    if (all[i][1].empty()) all[i][1] = WordsWithin(words, bands.beside[1]);
  }
  if (std::ranges::count(all, Titles()) == std::ssize(all)) all.clear();
  return all;
}

std::array<cv::Rect, 2> TitleBoxes(const cv::Mat3b& photo, std::span<const Panel> panels,
                                   std::size_t panel) {
  const TitleBands bands =
      BandsOf(GridOfPanels(panels), panels, static_cast<int>(panel), photo.size());
  const auto [on_left, left] = InkWithin(photo, panels, bands.beside[0]);
  const auto [on_right, right] = InkWithin(photo, panels, bands.beside[1]);
  // A blot may have its weights on the left, and its name on the right.
  const bool is_right =
      on_right > on_left && (on_left == 0 || panels[panel].kind == PanelKind::kBlot);
  return {InkWithin(photo, panels, bands.over).second, is_right ? right : left};
}

}  // namespace copymove
