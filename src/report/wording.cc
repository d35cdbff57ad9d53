#include "src/report/wording.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <opencv2/core.hpp>
#include <vector>

#include "src/base/text.h"

namespace copymove {
namespace {

// Smaller turns and changes of scale are within the error of a small region's fit.
constexpr double kLeastDegrees = 0.5;
constexpr double kLeastScaling = 0.01;

}  // namespace

std::string StrengthWord(double evidence) {
  constexpr std::array<std::pair<double, const char*>, 3> kWords = {
      {{3.5, "very strong"}, {2.5, "strong"}, {1.4, "moderate"}}};
  const auto* const reached =
      std::ranges::find_if(kWords, [&](const auto& word) { return evidence >= word.first; });
  return reached != kWords.end() ? reached->second : "weak";
}

std::string Strength(double evidence) {
  return StrengthWord(evidence) + " evidence (" + Fixed(std::floor(evidence * 10 + 1e-6) / 10, 1) +
         ")";
}

std::string Finding(const Result& result) {
  if (result.clones.empty()) {
    const std::size_t count = result.look_alikes.size();
    return "No copied regions were found." +
           (count == 0 ? ""
                       : " " + Counted(count, "look-alike pair") + " fell short of the line, and " +
                             (count == 1 ? "deserves" : "deserve") + " a look.");
  }
  const std::optional<double>& strongest = result.clones[0].evidence;
  const std::size_t groups = std::ranges::max(result.clones, {}, &Clone::group).group;
  const double share =
      100.0 * cv::countNonZero(result.mask) / static_cast<double>(result.mask.total());
  return "Found " + Counted(result.clones.size(), "pair") + " of regions " +
         (strongest ? "that match as a copy and its source do"
                    : "with matching features, not checked on the pixels") +
         (groups < result.clones.size() ? ", in " + Counted(groups, "group") : "") + ", covering " +
         (share < 0.1 ? "under 0.1" : Fixed(share, 1)) + " % of the image." +
         (strongest ? (result.clones.size() == 1 ? " It has " : " The strongest has ") +
                          Strength(*strongest) + "."
                    : "");
}

std::string Turn(const Clone& clone) {
  const double degrees = std::abs(clone.rotation_degrees);
  if (degrees < kLeastDegrees) return "none";
  return Fixed(degrees, 1) + (clone.rotation_degrees > 0 ? "° anticlockwise" : "° clockwise");
}

std::string Movement(const Clone& clone) {
  std::vector<std::string> changes;
  if (clone.mirrored) changes.emplace_back("mirrored");
  if (std::abs(clone.scale - 1) >= kLeastScaling)
    changes.push_back("scaled to " + Fixed(100 * clone.scale, 0) + " %");
  if (std::abs(clone.rotation_degrees) >= kLeastDegrees) changes.push_back("turned " + Turn(clone));
  std::string text = changes.empty() ? "moved" : changes[0];
  for (std::size_t i = 1; i < changes.size(); ++i)
    text += (i + 1 == changes.size() ? " and " : ", ") + changes[i];
  return text;
}

std::string Place(const Region& region) {
  const cv::Rect& box = region.box;
  return std::to_string(box.width) + "×" + std::to_string(box.height) + " px at (" +
         std::to_string(box.x) + ", " + std::to_string(box.y) + ")";
}

}  // namespace copymove
