#include "src/reading/letters/series.h"

#include <algorithm>
#include <cmath>

namespace copymove {
namespace {

// Only so many are tried, the largest.
constexpr std::size_t kMostGlyphs = 500;
// The letters of one figure differ in size by less than this share.
constexpr double kSameType = 0.2;
// In letters' heights: the lanes of a blot and the entries of a key are closer than panels are.
constexpr double kLeastPitch = 3.5;
// A clear letter in its place scores about 1.5.
constexpr double kLeastFit = 0.2;
constexpr double kStrayFit = 0.95;
constexpr double kLeastSeries = 1.7;
constexpr double kLackingLetter = 1.3;

double OwnFit(const Glyph& glyph) {
  return 1 + std::log(glyph.chance) / 2 - (glyph.is_crowded ? 0.4 : 0);
}

// Of the glyph as the next letter, or as any.
double FitIn(const std::vector<Glyph>& letters, const Glyph& glyph, bool is_any = false) {
  const Glyph& first = letters[0];
  const double size = std::abs(std::log(glyph.size / first.size));
  const auto is_close = [&](const Glyph& other) {
    return cv::norm(other.Centre() - glyph.Centre()) < kLeastPitch * first.size;
  };
  if (size > kSameType || glyph.is_bracketed != first.is_bracketed ||
      std::ranges::any_of(letters, is_close))
    return 0;
  const bool is_in_line = std::ranges::any_of(letters, [&](const Glyph& other) {
    const cv::Point step = other.Centre() - glyph.Centre();
    return std::min(std::abs(step.x), std::abs(step.y)) < first.size;
  });
  // The next stands further right, or lower.
  const cv::Point step = glyph.Centre() - letters.back().Centre();
  const bool follows = is_any || std::max(step.x, step.y) > first.size;
  // A bar or a ring may be anything.
  const bool is_plain = std::string_view("IlOo").find(glyph.letter) != std::string_view::npos;
  const double stroke = first.stroke > 0 ? std::abs(std::log(glyph.stroke / first.stroke)) : 0;
  return OwnFit(glyph) - 4 * size - std::max(0.0, 2 * stroke - 0.4) + (is_in_line ? 0.5 : 0) -
         (follows ? 0 : 1) - (is_plain ? 0.7 : 0);
}

Series SeriesFrom(const Glyph& first, const std::vector<Glyph>& glyphs) {
  const int skipped = std::tolower(first.letter) - 'a';
  Series series{{first}, OwnFit(first) - kLackingLetter * std::min(skipped, 3)};
  Series best = series;
  for (int letter = first.letter + 1; letter <= series.letters.back().letter + 2; ++letter) {
    const Glyph* next = nullptr;
    double fit = kLeastFit;
    for (const Glyph& glyph : glyphs) {
      if (const double own = glyph.letter == letter ? FitIn(series.letters, glyph) : 0; own > fit)
        std::tie(next, fit) = std::pair(&glyph, own);
    }
    series.score += next != nullptr ? fit : -kLackingLetter;
    if (next != nullptr) series.letters.push_back(*next);
    if (series.score > best.score) best = series;
  }
  return best;
}

}  // namespace

std::vector<Series> SeriesAmong(std::vector<Glyph> glyphs) {
  std::ranges::stable_sort(glyphs, std::greater(), &Glyph::size);
  glyphs.resize(std::min(glyphs.size(), kMostGlyphs));
  std::vector<Series> all;
  for (const Glyph& first : glyphs) {
    Series series = SeriesFrom(first, glyphs);
    if (series.letters.size() < 2 || series.score < kLeastSeries) continue;
    std::ranges::copy_if(glyphs, std::back_inserter(series.strays), [&](const Glyph& glyph) {
      return (glyph.letter < 'a') == (first.letter < 'a') &&
             FitIn(series.letters, glyph, true) >= kStrayFit;
    });
    // Panels have a figure's largest letters, and little else has brackets.
    series.score *= first.size * (first.is_bracketed ? 2 : 1);
    all.push_back(std::move(series));
  }
  std::ranges::stable_sort(all, std::greater(), &Series::score);
  return all;
}

}  // namespace copymove
