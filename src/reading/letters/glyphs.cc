#include "src/reading/letters/glyphs.h"

#include <array>
#include <cmath>
#include <numeric>
#include <opencv2/imgproc.hpp>
#include <regex>
#include <set>
#include <string_view>

#include "detector/image/scene.h"

namespace copymove {
namespace {

#include "src/reading/letters/glyph_model.inc"

// In pixels: a smaller mark cannot be read.
constexpr int kLeastGlyph = 6;
constexpr double kLeastChance = 0.2;
// As shares of a letter's height: the letters of a word are closer than the first, and the words of
// a line than the second.
constexpr double kLetterGap = 0.3;
constexpr double kSpace = 0.8;

using GlyphChances = std::array<float, kGlyphClasses.size()>;

cv::Mat1f GlyphLayer(std::span<const std::int16_t> table, const cv::Mat1f& inputs) {
  const std::size_t width = inputs.total() + 1;
  cv::Mat1f sums(static_cast<int>(table.size() / width), 1);
  for (int unit = 0; unit < sums.rows; ++unit) {
    const std::span<const std::int16_t> row = table.subspan(unit * width, width);
    sums(unit) =
        std::inner_product(inputs[0], inputs[0] + width - 1, row.begin(), 1.F * row.back()) / 100;
  }
  return sums;
}

GlyphChances ReadGlyph(const cv::Mat1b& mask) {
  const int side = std::max(mask.cols, mask.rows);
  cv::Mat1f square(side, side, 0.F);
  square({cv::Point((side - mask.cols) / 2, (side - mask.rows) / 2), mask.size()}).setTo(1, mask);
  cv::resize(square, square, {kGlyphSide, kGlyphSide}, 0, 0, cv::INTER_AREA);
  cv::Mat1f sums = GlyphLayer(kGlyphOutputs, cv::max(GlyphLayer(kGlyphUnits, square), 0));
  cv::exp(sums - *std::max_element(sums[0], sums[0] + sums.rows), sums);
  sums /= cv::sum(sums)[0];
  GlyphChances chances{};
  std::copy_n(sums[0], chances.size(), chances.begin());
  return chances;
}

// Of a letter's ink, as a share of a capital's.
double HeightOfLetter(char letter) {
  const auto is_among = [&](std::string_view some) {
    return some.find(letter) != std::string_view::npos;
  };
  if (is_among("acemnors")) return 0.76;
  if (letter == 'j') return 1.3;
  return letter == 't' ? 0.94 : (letter == 'Q' ? 1.12 : 1.02);
}

// The connected marks of one threshold.
class Marks {
 public:
  explicit Marks(const cv::Mat1b& ink) {
    cv::Mat centres;
    cv::connectedComponentsWithStats(ink, labels_, stats_, centres);
  }

  // `origin` is the mask's place in the figure.
  void AddGlyphs(cv::Point origin, int tallest, std::vector<Glyph>& glyphs) const {
    for (int mark = 1; mark < stats_.rows; ++mark) {
      const cv::Rect box = BoxOf(mark);
      if (box.height >= kLeastGlyph && box.height <= tallest && box.width <= 2 * box.height)
        AddReadings(mark, origin, glyphs);
    }
  }

 private:
  [[nodiscard]] cv::Rect BoxOf(int mark) const {
    return {stats_(mark, 0), stats_(mark, 1), stats_(mark, 2), stats_(mark, 3)};
  }

  [[nodiscard]] std::set<int> MarksWithin(const cv::Rect& area) const {
    std::set<int> marks;
    const cv::Rect within = area & cv::Rect({}, labels_.size());
    for (int y = within.y; y < within.br().y; ++y) {
      for (int x = within.x, last = 0; x < within.br().x; ++x) {
        if (labels_(y, x) != last && (last = labels_(y, x)) != 0) marks.insert(last);
      }
    }
    return marks;
  }

  // The marks of a letter's size within so many heights to the left or right, and not `own`.
  [[nodiscard]] std::vector<int> Beside(const cv::Rect& box, double heights,
                                        const std::set<int>& own) const {
    const int reach = cvCeil(heights * box.height);
    std::vector<int> marks;
    for (const int mark : MarksWithin(
             {box.x - reach, box.y + box.height / 5, box.width + 2 * reach, box.height * 3 / 5})) {
      const cv::Rect other = BoxOf(mark);
      if (!own.contains(mark) && 5 * other.height >= 2 * box.height &&
          other.height <= 5 * box.height / 2 && (other & box) != box)
        marks.push_back(mark);
    }
    return marks;
  }

  // Whether it lies in a word that runs up the page.
  [[nodiscard]] bool IsInUprightWord(const cv::Rect& box, const std::set<int>& own) const {
    const int reach = cvCeil(kLetterGap * box.height * 2 / 3);
    const std::set<int> marks =
        MarksWithin({box.x, box.y - reach, box.width, box.height + 2 * reach});
    return std::ranges::any_of(marks, [&](int mark) {
      const cv::Rect other = BoxOf(mark);
      const bool is_in_line =
          std::min(std::abs(other.x - box.x), std::abs(other.br().x - box.br().x)) <= 1;
      return !own.contains(mark) && is_in_line && 3 * other.width >= 2 * box.width &&
             other.width <= 2 * box.width && other.height <= 2 * box.height;
    });
  }

  [[nodiscard]] bool IsBracket(int mark, const cv::Rect& letter) const {
    const cv::Rect box = BoxOf(mark);
    if (box.height < letter.height || 2 * box.width > box.height) return false;
    const std::string_view wanted = box.x < letter.x ? "(" : ")";
    const auto place = std::ranges::find(kGlyphClasses, wanted) - kGlyphClasses.begin();
    return ReadGlyph(labels_(box) == mark)[place] >= kLeastChance;
  }

  // That of an i or a j. 0 if there is none.
  [[nodiscard]] int DotOver(const cv::Rect& box) const {
    if (3 * box.width > 2 * box.height) return 0;
    for (const int mark :
         MarksWithin({box.x, box.y - box.height / 3 - 1, box.width, box.height / 3 + 1})) {
      const cv::Rect dot = BoxOf(mark);
      if (2 * std::max(dot.width, dot.height) < box.height) return mark;
    }
    return 0;
  }

  void AddReadings(int mark, cv::Point origin, std::vector<Glyph>& glyphs) const {
    const int dot = DotOver(BoxOf(mark));
    const cv::Rect box = dot == 0 ? BoxOf(mark) : BoxOf(mark) | BoxOf(dot);
    std::set<int> own = {mark, dot};
    cv::Rect whole = box;
    for (const int other : Beside(box, 2 * kLetterGap, own)) {
      if (!IsBracket(other, box)) continue;
      own.insert(other);
      whole |= BoxOf(other);
    }
    if (!Beside(whole, kLetterGap * box.height / whole.height, own).empty() ||
        IsInUprightWord(box, own))
      return;
    const cv::Mat1b mask = (labels_(box) == mark) | (labels_(box) == (dot == 0 ? mark : dot));
    const GlyphChances chances = ReadGlyph(mask);
    // Twice a stroke's area over its outline is its width.
    cv::Mat1b inner;
    cv::erode(mask, inner, cv::getStructuringElement(cv::MORPH_CROSS, {3, 3}), {-1, -1}, 1,
              cv::BORDER_CONSTANT, 0);
    const double area = cv::countNonZero(mask);
    const double stroke = 2 * area / (area - cv::countNonZero(inner));
    for (std::size_t i = 0; i < chances.size(); ++i) {
      for (const char letter : chances[i] >= kLeastChance ? kGlyphClasses[i] : "") {
        const double size = box.height / HeightOfLetter(letter);
        if (std::isalpha(letter) != 0)
          glyphs.push_back({letter, whole + origin, size, stroke / size, chances[i], whole != box,
                            !Beside(whole, kSpace, own).empty()});
      }
    }
  }

  cv::Mat1i labels_;
  cv::Mat1i stats_;
};

}  // namespace

std::vector<Glyph> GlyphsIn(const cv::Mat1b& grey, std::span<const Panel> panels) {
  // In grey levels: ink on paper, and white and black letters on a photo.
  constexpr int kInk = 150;
  constexpr int kWhite = 210;
  constexpr int kBlack = 60;
  const int tallest = std::max(grey.cols, grey.rows) / 8;
  std::vector<Glyph> glyphs;
  Marks(grey < kInk).AddGlyphs({}, tallest, glyphs);
  if (cv::mean(grey)[0] < kBlack) Marks(grey >= kInk).AddGlyphs({}, tallest, glyphs);
  for (const Panel& panel : panels) {
    if (!IsPhotographed(panel) || panel.box.empty()) continue;
    const cv::Mat1b own = grey(panel.box);
    for (const cv::Mat1b ink : {own >= kInk, own >= kWhite, own < kBlack})
      Marks(ink).AddGlyphs(panel.box.tl(), tallest, glyphs);
  }
  return glyphs;
}

std::vector<Glyph> GlyphsAmong(std::span<const FigureWord> words) {
  // A capital's share of the height of its line.
  constexpr double kCapital = 0.65;
  static const std::regex lone(R"(\(?([A-Za-z])[).:]?)");
  std::vector<Glyph> glyphs;
  for (const FigureWord& word : words) {
    std::smatch parts;
    if (word.text.size() > 3 || !std::regex_match(word.text, parts, lone)) continue;
    const cv::Rect& box = word.box;
    const int space = box.height / 2;
    const cv::Rect around(box.x - space, box.y + space, box.width + 2 * space, 1);
    const bool is_crowded = std::ranges::any_of(words, [&](const FigureWord& other) {
      return &other != &word && !(other.box & around).empty();
    });
    glyphs.push_back(
        {parts.str(1)[0], box, kCapital * box.height, 0, 1, word.text.ends_with(')'), is_crowded});
  }
  return glyphs;
}

}  // namespace copymove
