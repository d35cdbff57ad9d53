// What has changed since the earlier version of a case.
#include <algorithm>
#include <cmath>
#include <map>
#include <opencv2/imgproc.hpp>

#include "detector/edits/differences.h"
#include "detector/geometry/regions.h"
#include "detector/geometry/warp.h"
#include "detector/image/scene.h"
#include "detector/policy/policy.h"

namespace copymove {
namespace {

constexpr int kLeastPixels = 12;
// Panels that correlate less are different pictures.
constexpr double kSamePicture = 0.6;
// Figures whose proportions differ by less than this share have one shape.
constexpr double kSameShape = 0.01;
// In degrees.
constexpr double kLeastTurn = 2;

struct Counterpart {
  std::size_t image;
  cv::Matx23d map;  // From it to the new picture.
  bool is_turned;
};

struct Laying {
  Revision revision;
  int pixels = std::numeric_limits<int>::max();  // That differ.
};

// Whether the map lays one of the earlier picture's panels on the box.
bool HeldPanel(const PictureSource& earlier, const cv::Matx23d& map, const cv::Rect& box) {
  constexpr double kSamePlace = 0.75;
  return std::ranges::any_of(earlier.panels, [&](const Panel& panel) {
    const cv::Rect laid(cv::Point(Apply(map, panel.box.tl())),
                        cv::Point(Apply(map, panel.box.br())));
    return (laid & box).area() > kSamePlace * (laid | box).area();
  });
}

// Not 0 where the box differs from what the map lays on it. Empty if that is another picture.
cv::Mat1b Differences(const cv::Mat3b& earlier, const Warp& map, const cv::Mat3b& now,
                      const cv::Rect& box) {
  const double scale = std::sqrt(std::abs(cv::determinant(map.get_minor<2, 2>(0, 0))));
  const Warp back = map.inv() * Shift(box.tl());
  const Shrunken version(earlier, back);
  std::array<cv::Mat, 2> both = {Resample(version.pixels, version.from_picture * back, box.size(),
                                          cv::INTER_LINEAR, cv::BORDER_CONSTANT),
                                 now(box).clone()};
  std::array<cv::Mat, 2> greys;
  for (const int i : {0, 1}) {
    cv::GaussianBlur(both[i], both[i], {}, kVersionSigma * std::max(1.0, scale));
    cv::cvtColor(both[i], both[i], cv::COLOR_BGR2YCrCb);
    cv::extractChannel(both[i], greys[i], 0);
  }
  cv::Mat1f likeness;
  cv::matchTemplate(greys[0], greys[1], likeness, cv::TM_CCOEFF_NORMED);
  const double mean = cv::norm(greys[0], greys[1], cv::NORM_L1) / box.area();
  if (likeness(0) < kSamePicture && mean > ToleranceFor(0)) return {};
  // Resaving loses more of colour than of brightness.
  return Outliers(both[0], both[1], cv::Scalar(1, 2, 2) * ToleranceFor(mean));
}

std::vector<Counterpart> CounterpartsOf(const Policy& policy, std::size_t image,
                                        std::span<const PictureMatch> look_alikes) {
  std::vector<Counterpart> counterparts;
  for (const PictureMatch& match : look_alikes) {
    if (match.b != image || !policy.IsEarlierVersion(match.a)) continue;
    // The whole figure may only have been resized.
    const cv::Size2d before = policy.sources[match.a].size;
    const cv::Size2d now = policy.sources[image].size;
    const double x = now.width / before.width;
    const double y = now.height / before.height;
    if (std::abs(x / y - 1) < kSameShape &&
        std::ranges::count(counterparts, match.a, &Counterpart::image) == 0)
      counterparts.push_back({match.a, {x, 0, (x - 1) / 2, 0, y, (y - 1) / 2}, false});
    const Clone& pair = match.clone;
    counterparts.push_back(
        {match.a, pair.affine, pair.mirrored || std::abs(pair.rotation_degrees) > kLeastTurn});
  }
  return counterparts;
}

}  // namespace

std::vector<Revision> Policy::RevisionsOf(
    std::size_t image, std::span<const PictureMatch> look_alikes,
    const std::function<cv::Mat3b(std::size_t)>& photo_of) const {
  const PictureSource& info = sources[image];
  const std::vector<Counterpart> counterparts = CounterpartsOf(*this, image, look_alikes);
  std::map<std::size_t, cv::Mat3b> photos;
  for (const Counterpart& other : counterparts) {
    if (sources[other.image].digest == info.digest) return {};
  }
  for (const Counterpart& other : counterparts) {
    for (const std::size_t i : {other.image, image}) {
      if (!photos.contains(i)) photos[i] = photo_of(i);
    }
  }
  // For each panel, what each counterpart makes of it.
  std::vector<std::vector<Laying>> table;
  std::vector<std::size_t> explained(counterparts.size());
  for (const Panel& panel : info.panels) {
    const cv::Rect inner = Inflate(panel.box, -kVersionRim);
    if (!IsPhotographed(panel) || inner.empty()) continue;
    std::vector<Laying>& row =
        table.emplace_back(counterparts.size() + 1, Laying{{image, panel.box}});
    for (std::size_t i = 0; i < counterparts.size(); ++i) {
      const Counterpart& other = counterparts[i];
      cv::Mat1b differences = Differences(photos[other.image], other.map, photos[image], inner);
      if (differences.empty()) continue;
      if (other.is_turned) differences = 255;
      row[i] = {{image, panel.box, other.image, cv::boundingRect(differences) + inner.tl()},
                cv::countNonZero(differences)};
      if (row[i].pixels < kLeastPixels) ++explained[i];
    }
  }
  // Where a figure has kept its layout, a panel that shows what another did has been replaced.
  const std::size_t most = std::ranges::max_element(explained) - explained.begin();
  const bool has_layout = !explained.empty() && 2 * explained[most] > table.size();
  std::vector<Revision> revisions;
  for (const std::vector<Laying>& row : table) {
    const bool is_in_place = has_layout && HeldPanel(sources[counterparts[most].image],
                                                     counterparts[most].map, row[0].revision.panel);
    const Laying& best =
        is_in_place ? row[most] : *std::ranges::min_element(row, {}, &Laying::pixels);
    if (best.pixels >= kLeastPixels) revisions.push_back(best.revision);
  }
  return revisions;
}

}  // namespace copymove
