#include "detector/policy/headings.h"

#include <algorithm>
#include <array>
#include <cctype>
#include <iterator>
#include <set>
#include <string_view>

namespace copymove {
namespace {

// A heading stands within so many of its own heights over its column, or beside its row.
constexpr int kHeadingReach = 3;

constexpr std::string_view kGroupWords =
    " control ctrl ctl con vehicle veh sham mock untreated treated model normal naive placebo "
    "dmso pbs saline wt wild-type ko kd oe knockout mutant sirna shrna scramble scrambled nc ";
constexpr std::string_view kChannelWords =
    " merge merged overlay composite dapi hoechst phalloidin brightfield bright-field bf dic ";
constexpr std::string_view kSeriesWords = " zoom zoomed enlarged magnified magnification inset ";
// After a number. Hours and days are left out: those are usually other dishes.
constexpr std::string_view kSeriesUnits = " x \u00d7 ms s sec min ";

bool IsAmong(std::string_view list, const std::string& word) {
  return !word.empty() && list.find(" " + word + " ") != std::string_view::npos;
}

// In small letters, and without brackets or stops round it.
std::string Plain(const std::string& text) {
  std::string plain;
  for (const unsigned char letter : text) {
    if (std::string_view("()[],:; ").find(static_cast<char>(letter)) == std::string_view::npos)
      plain += static_cast<char>(letter < 128 ? std::tolower(letter) : letter);
  }
  return plain;
}

bool IsNumber(const std::string& word) {
  return !word.empty() && word.find_first_not_of("0123456789.") == std::string::npos;
}

bool NamesStep(const std::string& word) {
  const std::size_t unit = word.find_first_not_of("0123456789.");
  return IsAmong(kSeriesWords, word) || word.starts_with("z=") || word.starts_with("t=") ||
         (unit != 0 && unit != std::string::npos && IsAmong(kSeriesUnits, word.substr(unit)));
}

std::set<std::string> WordsOf(const Grid& grid, int panel, std::span<const FigureWord> words) {
  const cv::Rect& top = grid[grid.Line(panel, Axis::kColumn).front()];
  const cv::Rect& left = grid[grid.Line(panel, Axis::kRow).front()];
  std::set<std::string> own;
  std::string number;
  for (const FigureWord& word : words) {
    const cv::Point centre = (word.box.tl() + word.box.br()) / 2;
    const int reach = kHeadingReach * std::min(word.box.width, word.box.height);
    const int aside = reach + word.box.width / 2;
    const bool is_own = grid[panel].contains(centre) ||
                        cv::Rect(top.x, top.y - reach, top.width, reach).contains(centre) ||
                        cv::Rect(left.x - aside, left.y, aside, left.height).contains(centre);
    const std::string plain = is_own ? Plain(word.text) : "";
    if (is_own) own.insert(IsAmong(kSeriesUnits, plain) ? number + plain : plain);
    number = IsNumber(plain) ? plain : "";
  }
  return own;
}

}  // namespace

Headings HeadingsOf(const Grid& grid, int one, int other, std::span<const FigureWord> words) {
  std::vector<std::string> differing;
  std::ranges::set_symmetric_difference(WordsOf(grid, one, words), WordsOf(grid, other, words),
                                        std::back_inserter(differing));
  for (const std::string& word : differing) {
    if (IsAmong(kGroupWords, word)) return {Headings::Kind::kGroups, word};
  }
  for (const std::string& word : differing) {
    if (IsAmong(kChannelWords, word)) return {Headings::Kind::kChannels, word};
  }
  const auto step = std::ranges::find_if(differing, NamesStep);
  return step == differing.end() ? Headings() : Headings{Headings::Kind::kSeries, *step};
}

}  // namespace copymove
