#include "detector/edits/rows.h"

#include <algorithm>
#include <array>
#include <opencv2/imgproc.hpp>

#include "detector/blots/strips.h"

namespace copymove {
namespace {

// In pixels: blots meet within this.
constexpr int kMeeting = 4;
// They share so much of the taller one's rows.
constexpr double kSharedRows = 0.75;
// In pixels.
constexpr int kLeastStripHeight = 9;
constexpr int kLeastStripWidth = 32;

}  // namespace

std::vector<cv::Rect> JoinedBlots(const std::vector<Panel>& panels) {
  std::vector<cv::Rect> boxes;
  for (const Panel& panel : panels) {
    if (panel.kind == PanelKind::kBlot) boxes.push_back(panel.box);
  }
  std::ranges::stable_sort(boxes, {}, &cv::Rect::x);
  std::vector<cv::Rect> rows;
  for (const cv::Rect& box : boxes) {
    const auto shared = [&](const cv::Rect& row) {
      return cv::Range(std::max(row.y, box.y), std::min(row.br().y, box.br().y));
    };
    const auto row = std::ranges::find_if(rows, [&](const cv::Rect& one) {
      return std::abs(box.x - one.br().x) <= kMeeting &&
             shared(one).size() >= kSharedRows * std::max(one.height, box.height);
    });
    if (row == rows.end())
      rows.push_back(box);
    else
      *row = {row->x, shared(*row).start, box.br().x - row->x, shared(*row).size()};
  }
  return rows;
}

std::vector<cv::Range> DividingLines(const cv::Mat1f& grey) {
  // In grey levels: a line stands out by the first, and the page, at the third, by the second.
  constexpr float kLine = 30;
  constexpr float kGap = 8;
  constexpr float kPage = 248;
  // A dashed line has ink in this share of its rows.
  constexpr double kDashed = 0.45;
  const int widest = std::max(grey.rows / 8, 4);
  const cv::Mat1b across = cv::Mat1b::ones(1, 2 * widest + 1);
  cv::Mat1f darker;
  cv::Mat1f lighter;
  cv::morphologyEx(grey, darker, cv::MORPH_BLACKHAT, across);
  cv::morphologyEx(grey, lighter, cv::MORPH_TOPHAT, across);
  const cv::Mat1b dark = darker > kLine;
  const cv::Mat1b light = (lighter > kLine) | ((lighter > kGap) & (grey > kPage));
  const auto runs_down = [&](const cv::Mat1b& ink, int x, double share) {
    const int third = (grey.rows + 2) / 3;
    return std::ranges::all_of(
        std::array{0, (grey.rows - third) / 2, grey.rows - third},
        [&](int y) { return cv::countNonZero(ink(cv::Rect(x, y, 1, third))) >= share * third; });
  };
  std::vector<cv::Range> lines;
  for (int x = widest; x < grey.cols - widest; ++x) {
    // The gap between two bands is lighter too, but only beside them.
    if (!runs_down(dark, x, kDashed) && !runs_down(light, x, 0.8)) continue;
    if (lines.empty() || lines.back().end < x) lines.emplace_back(x, x);
    ++lines.back().end;
  }
  return lines;
}

std::vector<Strip> JoinedStrips(const Scene& scene) {
  std::vector<Strip> strips;
  for (const cv::Rect& box : JoinedBlots(scene.panels)) {
    std::optional<Strip> strip = CutStrip(scene, box);
    if (strip && strip->pixels.rows >= kLeastStripHeight && strip->pixels.cols >= kLeastStripWidth)
      strips.push_back(std::move(*strip));
  }
  return strips;
}

}  // namespace copymove
