#include "src/reading/documents/placements.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <tuple>

namespace copymove {
namespace {

// As shares of the page: its head and foot, the side of an icon, and the area of a logo.
constexpr double kMargin = 0.1;
constexpr double kIconSide = 0.035;
constexpr double kLogoArea = 0.02;
// An image of any size in the same place on this many pages is furniture. A logo needs two.
constexpr std::size_t kRecurring = 3;
// In pixels: strips may overlap or lie apart by this much.
constexpr double kSeam = 1.5;

cv::Rect2d Transposed(const cv::Rect2d& box) { return {box.y, box.x, box.height, box.width}; }

void Transpose(Mosaic& mosaic) {
  mosaic.box = Transposed(mosaic.box);
  std::swap(mosaic.pixels.width, mosaic.pixels.height);
  for (Mosaic::Piece& piece : mosaic.pieces) std::swap(piece.at.x, piece.at.y);
}

bool Continues(const Mosaic& upper, const Mosaic& lower) {
  const double pixel_width = upper.box.width / upper.pixels.width;
  const double pixel_height =
      (upper.box.height + lower.box.height) / (1.0 * upper.pixels.height + lower.pixels.height);
  return upper.pixels.width == lower.pixels.width &&
         std::abs(upper.box.x - lower.box.x) < kSeam * pixel_width &&
         std::abs(upper.box.width - lower.box.width) < kSeam * pixel_width &&
         std::abs(upper.box.br().y - lower.box.y) < kSeam * pixel_height &&
         std::abs(lower.box.height - lower.pixels.height * pixel_height) < kSeam * pixel_height;
}

std::vector<Mosaic> JoinDownward(std::vector<Mosaic> mosaics) {
  constexpr int kTallest = 1 << 29;
  std::ranges::stable_sort(mosaics, {}, [](const Mosaic& mosaic) { return mosaic.box.y; });
  std::vector<Mosaic> joined;
  for (Mosaic& lower : mosaics) {
    const auto upper = std::find_if(joined.rbegin(), joined.rend(), [&](const Mosaic& one) {
      return one.pixels.height < kTallest && Continues(one, lower);
    });
    if (upper == joined.rend()) {
      joined.push_back(std::move(lower));
      continue;
    }
    for (const Mosaic::Piece& piece : lower.pieces)
      upper->pieces.push_back({piece.placement, piece.at + cv::Point(0, upper->pixels.height)});
    upper->pixels.height += lower.pixels.height;
    upper->box |= lower.box;
  }
  return joined;
}

auto PlaceKey(const Placement& placement) {
  const auto step = [](double share) { return std::lround(100 * std::clamp(share, -1e3, 1e3)); };
  return std::tuple(placement.image, step(placement.box.x), step(placement.box.y),
                    step(placement.box.width));
}

}  // namespace

std::vector<Mosaic> JoinStrips(const std::vector<Placement>& placements) {
  std::vector<Mosaic> mosaics;
  // An image drawn twice in one place is shown once.
  std::set<decltype(PlaceKey({}))> seen;
  for (const Placement& placement : placements) {
    const bool is_thin = std::min(placement.box.width, placement.box.height) < kIconSide;
    if (seen.insert(PlaceKey(placement)).second || is_thin)
      mosaics.push_back({{{placement, {}}}, placement.box, placement.pixels});
  }
  for (int direction = 0; direction < 2; ++direction) {
    mosaics = JoinDownward(std::move(mosaics));
    for (Mosaic& mosaic : mosaics) Transpose(mosaic);
  }
  std::ranges::stable_sort(
      mosaics, {}, [](const Mosaic& mosaic) { return std::pair(mosaic.box.y, mosaic.box.x); });
  return mosaics;
}

std::vector<int> RemoveFurniture(std::vector<Mosaic>& mosaics) {
  const auto key = [](const Mosaic& mosaic) {
    // The middle piece, since the strips at a figure's edge may be blank.
    return PlaceKey(
        {.image = mosaic.pieces[mosaic.pieces.size() / 2].placement.image, .box = mosaic.box});
  };
  std::map<decltype(PlaceKey({})), std::set<int>> pages;
  for (const Mosaic& mosaic : mosaics) pages[key(mosaic)].insert(mosaic.pieces[0].placement.page);
  std::vector<int> removed;
  std::erase_if(mosaics, [&](const Mosaic& mosaic) {
    const cv::Rect2d& box = mosaic.box;
    const bool is_furniture =
        box.br().y < kMargin || box.y > 1 - kMargin ||
        std::max(box.width, box.height) < kIconSide ||
        pages[key(mosaic)].size() >= (box.area() < kLogoArea ? 2 : kRecurring);
    if (is_furniture) removed.push_back(mosaic.pieces[0].placement.page);
    return is_furniture;
  });
  return removed;
}

}  // namespace copymove
