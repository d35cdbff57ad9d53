#include "src/reading/documents/hard_edges.h"

#include <algorithm>
#include <vector>

#include "src/reading/documents/sketches.h"

namespace copymove {
namespace {

enum SketchedKind : uchar { kOfPage, kOfImage, kOfBoth };

int BrightnessOf(const cv::Vec3b& colour) { return colour[0] + colour[1] + colour[2]; }

// A blend of an image goes to the side that has most of it.
void HardenImages(const std::vector<cv::Point>& blends, const cv::Mat1b& kinds, cv::Mat3b& numbered,
                  cv::Mat3b& ramp) {
  constexpr int kHalfShowing = 100;
  const cv::Rect sheet({}, kinds.size());
  const std::vector<cv::Point> around = {{-1, 0},  {0, -1}, {1, 0},  {0, 1},
                                         {-1, -1}, {1, -1}, {-1, 1}, {1, 1}};
  for (const cv::Point at : blends) {
    const uchar side = ramp(at)[2] - numbered(at)[2] >= kHalfShowing ? kOfImage : kOfPage;
    const auto step_to = [&](uchar kind) {
      return std::ranges::find_if(
          around, [&](cv::Point by) { return sheet.contains(at + by) && kinds(at + by) == kind; });
    };
    if (const auto step = step_to(side); step != around.end()) {
      numbered(at) = numbered(at + *step);
      ramp(at) = ramp(at + *step);
    } else if (side == kOfPage && step_to(kOfImage) != around.end()) {
      // A thin stroke on an image.
      ramp(at) = numbered(at);
    }
  }
}

// A dense curve would otherwise be so many shades that it passed for straight lines.
void HardenStrokes(const cv::Mat1b& kinds, cv::Mat3b& numbered, cv::Mat3b& ramp) {
  // In levels, over the three channels: a pixel so much darker than paper is inked.
  constexpr int kInked = 120;
  const cv::Mat3b soft = numbered.clone();
  for (int y = 1; y + 1 < soft.rows; ++y) {
    for (int x = 1; x + 1 < soft.cols; ++x) {
      const cv::Vec3b& colour = soft(y, x);
      if (((colour == soft(y, x - 1) || colour == soft(y, x + 1)) &&
           (colour == soft(y - 1, x) || colour == soft(y + 1, x))) ||
          kinds(y, x) != kOfPage)
        continue;
      if (3 * 255 - BrightnessOf(colour) > kInked) ramp(y, x) = numbered(y, x) = cv::Vec3b();
    }
  }
}

}  // namespace

void HardenEdges(cv::Mat3b numbered, cv::Mat3b ramp) {
  cv::Mat1b kinds(numbered.size(), kOfPage);
  std::vector<cv::Point> blends;
  for (int y = 0; y < kinds.rows; ++y) {
    for (int x = 0; x < kinds.cols; ++x) {
      if (numbered(y, x) == ramp(y, x)) continue;
      kinds(y, x) = IsPureImage(numbered(y, x), ramp(y, x)) ? kOfImage : kOfBoth;
      if (kinds(y, x) == kOfBoth) blends.emplace_back(x, y);
    }
  }
  HardenImages(blends, kinds, numbered, ramp);
  HardenStrokes(kinds, numbered, ramp);
}

}  // namespace copymove
