#include "src/reading/documents/scans.h"

#include <algorithm>
#include <array>
#include <opencv2/imgproc.hpp>

#include "detector/image/scene.h"
#include "detector/layout/layout.h"

namespace copymove {
namespace {

// A scan covers at least this share of its page.
constexpr double kCovered = 0.8;
// Paper is at least this light, in grey levels.
constexpr int kDarkestPaper = 150;
// In grey levels: paper's grain and shading stay within this of its commonest grey.
constexpr int kGrain = 16;
// It is at least this share of a printed page.
constexpr double kLeastPaper = 0.4;

}  // namespace

bool IsCoveredByImages(const ShownPage& page) {
  cv::Rect2d all;
  double area = 0;
  for (const Piece& piece : page.pieces) {
    all |= piece.box;
    area += piece.box.area();
  }
  return area > 0 && std::min(all.area(), area) >= kCovered * page.size.area();
}

bool DivideScan(const cv::Mat3b& pixels, ShownPage& page) {
  cv::Mat1b grey;
  cv::cvtColor(pixels, grey, cv::COLOR_BGR2GRAY);
  std::array<int, 256> counts{};
  for (const uchar value : grey) ++counts[value];
  const int paper = static_cast<int>(
      std::max_element(counts.begin() + kDarkestPaper, counts.end()) - counts.begin());
  const cv::Mat1b is_paper = (grey >= paper - kGrain) & (grey <= paper + kGrain);
  if (cv::mean(is_paper)[0] < 255 * kLeastPaper) return false;
  // On white paper, the layout takes print for lettering.
  cv::Scalar colour;
  cv::Scalar spread;
  cv::meanStdDev(pixels, colour, spread, is_paper);
  cv::Scalar gain;
  for (int c = 0; c < 3; ++c) gain[c] = 255 / std::max(colour[c] - 2 * spread[c], 1.0);
  cv::Mat whitened;
  cv::multiply(pixels, gain, whitened);
  const Piece scan =
      std::ranges::max(page.pieces, {}, [](const Piece& piece) { return piece.box.area(); });
  const double unit = page.size.width / pixels.cols;
  page.pieces.clear();
  for (const Panel& panel : MakeScene(whitened, {}, false).panels) {
    const cv::Rect2d box(cv::Point2d(panel.box.tl()) * unit, cv::Point2d(panel.box.br()) * unit);
    if (IsPhotographed(panel))
      page.pieces.push_back({.box = box, .content = scan.content, .resolution = scan.resolution});
    else if (!page.text.empty())
      page.art.push_back(box);
  }
  return true;
}

}  // namespace copymove
