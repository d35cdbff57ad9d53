#include "detector/fields/field_maps.h"

#include <algorithm>
#include <cmath>
#include <optional>

#include "detector/fields/nearest_kernel.h"
#include "detector/geometry/fitting.h"
#include "detector/search/match_sieve.h"
#include "detector/search/sparse_search.h"

namespace copymove {
namespace {

// A match counts if its squared distance is under this share of the second nearest's.
constexpr float kMostOfSecond = 0.9F;
// So many of the closest are ranked by how well the others bear them out.
constexpr std::size_t kRankedMatches = 100;
// So many of those start a map, and so many maps of two views are kept.
constexpr std::size_t kStarts = 12;
constexpr std::size_t kMapsOfViews = 3;
// A map needs so many places in agreement, each to within so many pixels of a view.
constexpr std::size_t kLeastAgreeing = 5;
constexpr double kPlaceTolerance = 2.5;
// Against a squeezed view, only so many of a field's own keypoints are tried.
constexpr std::size_t kAgainstSqueezed = 320;
// No map is believed that stretches or enlarges more.
constexpr double kMostStretch = 3.6;
constexpr double kMostZoom = 12;

// For each keypoint of one view, the nearest of another.
struct NearestMatches {
  NearestMatches(std::span<const Keypoint> from, std::span<const Keypoint> to) {
    for (const Keypoint* own = to.data(); const TwoNearest& found : FindTwoNearest(from, to)) {
      matches.push_back({&from[found.place], own,
                         static_cast<float>(found.nearest) / static_cast<float>(found.second + 1)});
      sieve.Add(PlaceOf(from[found.place]), PlaceOf(*own++));
    }
  }

  std::vector<KeypointMatch> matches;
  MatchSieve sieve;
};

// The places of the matches that follow the map. `slack` is the share of its distance from `start`
// by which each may miss.
std::vector<Correspondence> Following(const NearestMatches& all, const Warp& map,
                                      const KeypointMatch& start, double slack) {
  const double zoom = start.to->size / start.from->size;
  const double tolerance = kPlaceTolerance * std::max(1.0, std::abs(zoom));
  std::vector<Correspondence> following;
  const Leeway leeway{map.get_minor<2, 2>(0, 0),
                      PlaceOf(*start.from),
                      Apply(map, PlaceOf(*start.from)),
                      static_cast<float>(tolerance * tolerance),
                      static_cast<float>(slack * slack),
                      PlaceOf(*start.to),
                      true};
  all.sieve.ForEachWithin({0, static_cast<int>(all.matches.size())}, leeway, [&](std::size_t i) {
    const KeypointMatch& match = all.matches[i];
    const double other_zoom = match.to->size / match.from->size / zoom;
    if (other_zoom < 0.6 || other_zoom > 1.6) return;
    const Correspondence one{PlaceOf(*match.from), PlaceOf(*match.to)};
    const cv::Point2d miss = Apply(map, one.from) - one.to;
    const cv::Point2d apart = PlaceOf(*match.to) - PlaceOf(*start.to);
    if (miss.dot(miss) > tolerance * tolerance + slack * slack * apart.dot(apart)) return;
    const cv::Point2d way = Apply(map, one.from + cv::Point2d(std::cos(match.from->angle),
                                                              std::sin(match.from->angle))) -
                            Apply(map, one.from);
    const auto is_there = [&](const Correspondence& known) {
      return cv::norm(known.to - one.to) < 3;
    };
    if (way.dot({std::cos(match.to->angle), std::sin(match.to->angle)}) > 0.85 * cv::norm(way) &&
        std::ranges::none_of(following, is_there))
      following.push_back(one);
  });
  return following;
}

struct SupportedMap {
  Warp map;
  std::size_t agreeing = 0;
};

SupportedMap MapFrom(const KeypointMatch& start, const NearestMatches& all) {
  SupportedMap found{MapBetween(*start.from, *start.to)};
  for (const double slack : {0.25, 0.08, 0.0, 0.0}) {
    const std::vector<Correspondence> following = Following(all, found.map, start, slack);
    const std::optional<Warp> fitted = following.size() < 3 ? std::nullopt : FitAffine(following);
    if (!fitted) return {};
    found = {*fitted, following.size()};
  }
  return found;
}

void AddMaps(const FieldView& a, const FieldView& b, std::size_t most,
             std::vector<SupportedMap>& maps) {
  const auto from = std::span(a.keypoints).first(std::min(most, a.keypoints.size()));
  if (std::min(from.size(), b.keypoints.size()) < kLeastAgreeing) return;
  const NearestMatches all(from, b.keypoints);
  KeypointMatches close;
  std::ranges::copy_if(all.matches, std::back_inserter(close.matches),
                       [](const KeypointMatch& match) { return match.ratio < kMostOfSecond; });
  Rank(close, kRankedMatches);
  std::vector<Warp> own;
  std::size_t starts = 0;
  for (const KeypointMatch& start : close.matches) {
    const auto explains = [&](const Warp& map) {
      return cv::norm(Apply(map, PlaceOf(*start.from)) - cv::Point2d(PlaceOf(*start.to))) <
             3 * kPlaceTolerance;
    };
    if (std::ranges::any_of(own, explains)) continue;
    if (own.size() == kMapsOfViews || ++starts > kStarts) break;
    const SupportedMap found = MapFrom(start, all);
    if (found.agreeing < kLeastAgreeing) continue;
    own.push_back(found.map);
    maps.push_back({b.to_image * found.map * a.to_image.inv(), found.agreeing});
  }
}

}  // namespace

FieldLead LeadBetween(const Field& a, const Field& b) {
  std::vector<SupportedMap> found;
  for (const FieldView& view : b.views)
    AddMaps(a.views[0], view, &view == b.views.data() ? SIZE_MAX : kAgainstSqueezed, found);
  std::ranges::stable_sort(found, std::greater(), &SupportedMap::agreeing);
  FieldLead lead{a.box, b.box};
  for (const SupportedMap& one : found) {
    const Pose pose = PoseOf(one.map);
    if (pose.stretch > kMostStretch || std::max(pose.scale, 1 / pose.scale) > kMostZoom) continue;
    lead.maps.push_back(one.map);
    lead.support = std::max(lead.support, one.agreeing);
  }
  if (const std::optional<cv::Point2d> shift = a.miniature.ShiftTo(b.miniature)) {
    const cv::Rect to = InsideOf(b.box);
    const Warp map =
        Shift({shift->x * to.width, shift->y * to.height}) * BoxOnBox(InsideOf(a.box), to);
    if (PoseOf(map).stretch <= kMostStretch) lead.maps.push_back(map);
  }
  return lead;
}

}  // namespace copymove
