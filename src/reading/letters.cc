// Which letter names which panel.
#include <algorithm>
#include <cmath>
#include <regex>

#include "src/reading/pictures.h"

namespace copymove {
namespace {

// The letters of one figure differ in height by less than this share.
constexpr double kSameType = 0.15;

using Letter = FigureWord;

std::vector<Letter> LettersAmong(const std::vector<FigureWord>& words) {
  static const std::regex letter(R"(\(?([A-Za-z])[).:]?)");
  std::vector<Letter> letters;
  for (const FigureWord& word : words) {
    if (std::smatch parts; word.text.size() <= 3 && std::regex_match(word.text, parts, letter))
      letters.push_back({parts.str(1), word.box});
  }
  return letters;
}

// The longest run of one size from A or a, since lanes and axes have letters too.
std::vector<Letter> Series(const std::vector<Letter>& letters) {
  std::vector<Letter> best;
  for (const Letter& first : letters) {
    if (first.text != "A" && first.text != "a") continue;
    std::vector<Letter> run = {first};
    for (;;) {
      const auto next = std::ranges::find_if(letters, [&](const Letter& letter) {
        return letter.text[0] == run.back().text[0] + 1 &&
               std::abs(letter.box.height - first.box.height) <= kSameType * first.box.height;
      });
      if (next == letters.end()) break;
      run.push_back(*next);
    }
    if (run.size() >= 2 &&
        (best.empty() || run.size() * first.box.height > best.size() * best[0].box.height))
      best = run;
  }
  return best;
}

}  // namespace

void LabelPanels(const std::vector<FigureWord>& words, std::vector<Panel>& panels) {
  const std::vector<Letter> series = Series(LettersAmong(words));
  for (Panel& panel : panels) {
    const cv::Rect& box = panel.box;
    const auto is_centred_under = [&](const Letter& letter) {
      return std::abs(letter.box.x + letter.box.width / 2 - box.x - box.width / 2) <
                 box.width / 8 &&
             letter.box.y >= box.br().y - 2 && letter.box.y < box.br().y + 3 * letter.box.height;
    };
    double nearest = HUGE_VAL;
    for (const Letter& letter : series) {
      const cv::Point2d from = box.tl() - letter.box.tl();
      const bool is_before = from.x > -0.3 * box.width && from.y > -0.3 * box.height;
      const bool is_on = box.contains((letter.box.tl() + letter.box.br()) / 2);
      // A letter that lies on another panel names that one alone.
      const bool is_taken = !is_on && std::ranges::any_of(panels, [&](const Panel& other) {
        return other.kind == PanelKind::kPhoto &&
               other.box.contains((letter.box.tl() + letter.box.br()) / 2);
      });
      const double distance = is_on || is_centred_under(letter) ? 0 : cv::norm(from);
      if (is_taken || (distance > 0 && !is_before) || distance >= nearest) continue;
      nearest = distance;
      panel.label = letter.text;
    }
  }
}

}  // namespace copymove
