#include "detector/edits/shared_originals.h"

#include <algorithm>

#include "detector/geometry/regions.h"
#include "detector/image/grey.h"
#include "detector/policy/groups.h"

namespace copymove {

std::optional<Clone> SharedOriginal(const PanelCheck& one, const PanelCheck& other,
                                    const std::function<cv::Mat3b(std::size_t)>& pixels_of) {
  // As shares of the smaller panel. Strips from neighbouring rows of a membrane share their
  // margins.
  constexpr double kLeastOverlap = 0.1;
  constexpr double kLeastRows = 0.6;
  constexpr double kNested = 0.9;
  if (!one.original || !other.original || one.original->image != other.original->image ||
      (one.place & other.place).empty())
    return std::nullopt;
  const Warp map = other.original->map.inv() * one.original->map;
  const cv::Rect laid = Transform(other.box, map.inv());
  const cv::Rect shared = one.box & laid;
  const double share = 1.0 * shared.area() / std::min(one.box.area(), laid.area());
  const cv::Rect there = Transform(shared, map) & other.box;
  if (share < kLeastOverlap || there.empty() ||
      (one.is_blot ? shared.height < kLeastRows * std::min(one.box.height, laid.height)
                   : share > kNested))
    return std::nullopt;
  const Clone pair{
      .a = RegionOf(shared),
      .b = RegionOf(there),
      .affine = TopRows(map),
      .evidence = std::min(one.original->evidence, other.original->evidence),
      .reasons = {"For a copy: both panels were found in one original, and they overlap there."}};
  const auto grey = [&](const PanelCheck& check) {
    return MakeGrey(pixels_of(check.image), {}).values;
  };
  return GroupPairs({pair}, grey(one), grey(other), false).at(0);
}

}  // namespace copymove
