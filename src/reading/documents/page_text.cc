#include "src/reading/documents/page_text.h"

#include <algorithm>
#include <cctype>
#include <cmath>

namespace copymove {
namespace {

// Body text has so many real words in a block, and half as many to a line.
constexpr int kBodyWords = 8;

bool IsWord(const Word& word) {
  return std::ranges::count_if(word.text, [](unsigned char c) { return std::islower(c) != 0; }) >=
         3;
}

// Some publishers print a hidden title under "Figure 1", and the two come out mixed. Returns the
// block as a legend if one of its lines starts with that word, over other words, and a number
// follows it.
std::optional<PlacedLegend> Overprinted(const TextBlock& block, const ShownPage& page) {
  const auto line = std::ranges::find_if(block, [](const TextLine& one) {
    return !one.words.empty() && one.words[0].text == "Figure";
  });
  if (line == block.end() || line->box.y > block[0].box.y + 2 ||
      ReadLegend(line->Text()).value_or(Legend()).is_marked)
    return std::nullopt;
  const cv::Rect2d& word = line->words[0].box;
  if (std::ranges::none_of(block, [&](const TextLine& other) {
        return &other != &*line && Holds(other.box, word, 0.3);
      }))
    return std::nullopt;
  for (const TextBlock& others : page.text) {
    for (const TextLine& other : others) {
      for (const Word& next : other.words) {
        const std::optional<Legend> legend =
            std::abs(next.box.y - word.y) < 1 && std::abs(next.box.x - word.br().x - 2) < 2.5
                ? ReadLegend("Figure " + next.text)
                : std::nullopt;
        if (!legend) continue;
        PlacedLegend placed{*legend, line->box};
        placed.legend.is_bare = false;
        for (const TextLine& rest : block) {
          placed.box |= rest.box;
          if (rest.box.y > word.y + 2) placed.legend.text += " " + rest.Text();
        }
        return placed;
      }
    }
  }
  return std::nullopt;
}

}  // namespace

PageText::PageText(const ShownPage& page) {
  for (const TextBlock& block : page.text) {
    if (const std::optional<PlacedLegend> legend = Overprinted(block, page)) {
      legends.push_back(*legend);
      continue;
    }
    cv::Rect2d box;
    std::ptrdiff_t words = 0;
    std::size_t plain = 0;  // The lines before any legend.
    bool may_start = true;
    for (std::size_t i = 0; i < block.size(); ++i) {
      const std::string line = block[i].Text();
      const std::optional<Legend> legend =
          may_start || std::isupper(static_cast<unsigned char>(line[0])) != 0 ? ReadLegend(line)
                                                                              : std::nullopt;
      const bool follows_labels = i > 0 && plain == i && words < kBodyWords / 2;
      if (legend &&
          (i == 0 || follows_labels || (may_start && legend->is_marked && !legend->is_bare))) {
        legends.push_back({*legend, block[i].box});
      } else if (plain < i) {
        legends.back().box |= block[i].box;
        legends.back().legend.text += " " + line;
        legends.back().legend.is_bare = false;
      } else {
        ++plain;
        box |= block[i].box;
        words += std::ranges::count_if(block[i].words, IsWord);
      }
      may_start = line.ends_with('.');
    }
    if (words >= kBodyWords && 2 * words >= kBodyWords * static_cast<std::ptrdiff_t>(plain))
      body.push_back(box);
    else
      labels.insert(labels.end(), block.begin(),
                    block.begin() + static_cast<std::ptrdiff_t>(plain));
  }
  // A scan may have its text as well.
  const auto is_known = [&](const cv::Rect2d& box) {
    return std::ranges::any_of(page.text, [&](const TextBlock& block) {
      return std::ranges::any_of(block,
                                 [&](const TextLine& line) { return !(line.box & box).empty(); });
    });
  };
  std::ranges::remove_copy_if(page.print, std::back_inserter(body), is_known);
  for (const cv::Rect2d& box : page.lettering) {
    if (!is_known(box)) labels.push_back({{}, box});
  }
}

}  // namespace copymove
