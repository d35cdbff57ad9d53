#include "detector/policy/lettering.h"

#include <algorithm>
#include <cmath>
#include <opencv2/imgproc.hpp>

#include "detector/fields/field.h"
#include "detector/geometry/regions.h"

namespace copymove {
namespace {

// The step from ground to ink explains this share of the variance.
constexpr double kTwoLevels = 0.72;
// A letter is at least so many pixels high, and fills no more of its box than a round cell does.
constexpr int kLeastLetter = 5;
constexpr double kFullestLetter = 0.68;
// So much of the ink is letters that stand on one line with a neighbour.
constexpr double kInWords = 0.55;

bool AreInOneWord(const cv::Rect& a, const cv::Rect& b) {
  const auto [lower, higher] = std::minmax(a.height, b.height);
  const int gap = std::max(a.x, b.x) - std::min(a.br().x, b.br().x);
  return higher <= 1.6 * lower && gap >= -1 && gap <= higher &&
         std::abs(a.br().y - b.br().y) <= 1 + higher / 12;
}

}  // namespace

bool IsLettering(const Scene& scene, const cv::Rect& box) {
  constexpr std::size_t kMostMarks = 400;
  const cv::Mat1b values = BrightnessOf(scene, box, box.size());
  cv::Mat1b ink;
  cv::threshold(values, ink, 0, 255, cv::THRESH_BINARY | cv::THRESH_OTSU);
  if (2 * cv::countNonZero(ink) > box.area()) ink = ~ink;
  const int inked = cv::countNonZero(ink);
  const double share = 1.0 * inked / box.area();
  const double step = cv::mean(values, ink)[0] - cv::mean(values, ~ink)[0];
  cv::Scalar mean;
  cv::Scalar deviation;
  cv::meanStdDev(values, mean, deviation);
  if (share * (1 - share) * step * step <= kTwoLevels * deviation[0] * deviation[0]) return false;
  const std::vector<Region> marks = ConnectedRegions(ink, kLeastLetter);
  if (marks.size() > kMostMarks) return false;
  int in_words = 0;
  for (const Region& mark : marks) {
    const auto is_beside = [&](const Region& other) { return AreInOneWord(mark.box, other.box); };
    if (mark.box.height >= kLeastLetter && mark.area <= kFullestLetter * mark.box.area() &&
        std::ranges::any_of(marks, is_beside))
      in_words += mark.area;
  }
  return in_words >= kInWords * inked;
}

}  // namespace copymove
