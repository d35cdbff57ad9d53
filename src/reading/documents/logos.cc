#include "src/reading/documents/logos.h"

#include <cmath>
#include <map>
#include <set>

namespace copymove {
namespace {

// As shares of the page's height and width: a logo comes so close to an edge, and keeps within the
// third of it.
constexpr double kHeadMargin = 0.1;
constexpr double kSideMargin = 0.07;
constexpr double kMarginDepth = 0.22;
// In points: a figure's strips and panels are so close, and in line within the second.
constexpr double kStackGap = 40;
constexpr double kInLine = 6;
// Elsewhere on the page, a logo is on this share of at least so many pages.
constexpr double kEveryPage = 0.8;
constexpr std::size_t kManyPages = 8;

bool LiesInMargin(const PagePicture& picture) {
  const auto is_at_edge = [](double from, double length, double whole, double margin) {
    const double gap = std::min(from, whole - from - length);
    return gap <= margin * whole && gap + length <= kMarginDepth * whole;
  };
  const cv::Rect2d& box = picture.box;
  return is_at_edge(box.y, box.height, picture.page_size.height, kHeadMargin) ||
         is_at_edge(box.x, box.width, picture.page_size.width, kSideMargin);
}

bool AreInLine(const cv::Rect2d& a, const cv::Rect2d& b) {
  const cv::Rect2d both = a | b;
  return Gap(a, b) <= kStackGap && !Holds(b, a) &&
         (both.width - std::min(a.width, b.width) <= kInLine ||
          both.height - std::min(a.height, b.height) <= kInLine);
}

}  // namespace

Spot SpotOf(const cv::Rect2d& box, std::size_t content) {
  return {content, std::lround(box.x / 5), std::lround(box.y / 5), std::lround(box.width / 5)};
}

std::vector<std::ptrdiff_t> FindLogos(std::span<const PagePicture> pictures, std::size_t pages) {
  std::map<Spot, std::vector<const PagePicture*>> spots;
  for (const PagePicture& one : pictures) {
    if (one.is_behind_text || !one.has_caption) spots[SpotOf(one.box, one.content)].push_back(&one);
  }
  const std::size_t least = LeastRecurrences(pages);
  const auto recurs = [&](const PagePicture& one) {
    const auto spot = spots.find(SpotOf(one.box, one.content));
    return spot != spots.end() && spot->second.size() >= least;
  };
  // A loading control stands in line with strips that change.
  const auto is_in_a_figure = [&](const PagePicture* one) {
    return std::ranges::any_of(
        std::ranges::equal_range(pictures, one->page, {}, &PagePicture::page),
        [&](const PagePicture& other) { return AreInLine(one->box, other.box) && !recurs(other); });
  };
  std::vector<std::ptrdiff_t> firsts(pictures.size(), -1);
  for (const auto& [spot, all] : spots) {
    const PagePicture& first = *all[0];
    if (all.size() < least || first.page == all.back()->page) continue;
    const bool is_small = first.box.area() < kLogoArea * first.page_size.area();
    const bool is_everywhere =
        first.content != 0 && pages >= kManyPages &&
        static_cast<double>(all.size()) >= kEveryPage * static_cast<double>(pages);
    const bool is_logo = std::ranges::count_if(all, &PagePicture::is_behind_text) >=
                             static_cast<std::ptrdiff_t>(least) ||
                         (is_small && (LiesInMargin(first) || is_everywhere) &&
                          2 * std::ranges::count_if(all, is_in_a_figure) < std::ssize(all));
    for (const PagePicture* one : all)
      firsts[one - pictures.data()] = is_logo ? &first - pictures.data() : -1;
  }
  return firsts;
}

}  // namespace copymove
