// Telling a logo from a strip that is shown again. Both recur in one place, on pages or on slides.
#pragma once

#include <span>
#include <tuple>

#include "src/reading/documents/page.h"

namespace copymove {

inline constexpr const char* kRepeatedLogo = "a logo that recurs from page to page";
// As a share of the page: a logo is smaller.
inline constexpr double kLogoArea = 0.025;

// Equal for pictures of one content in one place.
using Spot = std::tuple<std::size_t, long, long, long>;
Spot SpotOf(const cv::Rect2d& box, std::size_t content);

// On how many of a document's pages a logo stands at least: on most, or on every other.
inline std::size_t LeastRecurrences(std::size_t pages) {
  return std::max(std::clamp<std::size_t>(pages, 2, 3), pages / 3);
}

struct PagePicture {
  std::size_t page = 0;
  cv::Size2d page_size;
  cv::Rect2d box;
  std::size_t content = 0;  // As in Piece.
  bool has_caption = false;
  bool is_behind_text = false;
};

// For each, the first picture that shows the same logo, or -1 if it is none. `pictures` are in the
// order of their pages.
std::vector<std::ptrdiff_t> FindLogos(std::span<const PagePicture> pictures, std::size_t pages);

}  // namespace copymove
