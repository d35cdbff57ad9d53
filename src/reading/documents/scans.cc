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
// On whitened paper, ink is darker than the first, and the palest picture than the second.
constexpr int kInk = 170;
constexpr int kPalest = 244;
// The rest are in pixels, at kScanSide. A letter, or a word whose letters touch, is within these.
constexpr int kLetterHeight = 34;
constexpr int kWordWidth = 200;
constexpr int kWordGap = 21;
// A blot's band is solid: it fills this share of its box.
constexpr double kSolid = 0.72;
// A line of print is so long and has so many letters, and a printed page has so many lines.
constexpr int kLineLength = 270;
constexpr int kLineLetters = 13;
constexpr std::size_t kPageLines = 6;
// A mark that is thinner is a rule or a speck.
constexpr int kThinnestMark = 7;

struct Blob {
  cv::Rect box;
  int area;
};

std::vector<Blob> BlobsOf(const cv::Mat1b& mask) {
  cv::Mat labels;
  cv::Mat1i stats;
  cv::Mat centres;
  cv::connectedComponentsWithStats(mask, labels, stats, centres);
  std::vector<Blob> blobs;
  for (int i = 1; i < stats.rows; ++i)
    blobs.push_back({{stats(i, 0), stats(i, 1), stats(i, 2), stats(i, 3)}, stats(i, 4)});
  return blobs;
}

// With white for its paper, on which the layout takes print for lettering. Empty if it has too
// little paper.
cv::Mat3b Whitened(const cv::Mat3b& pixels) {
  cv::Mat1b grey;
  cv::cvtColor(pixels, grey, cv::COLOR_BGR2GRAY);
  std::array<int, 256> counts{};
  for (const uchar value : grey) ++counts[value];
  const int paper = static_cast<int>(
      std::max_element(counts.begin() + kDarkestPaper, counts.end()) - counts.begin());
  const cv::Mat1b is_paper = (grey >= paper - kGrain) & (grey <= paper + kGrain);
  if (cv::mean(is_paper)[0] < 255 * kLeastPaper) return {};
  cv::Scalar colour;
  cv::Scalar spread;
  cv::meanStdDev(pixels, colour, spread, is_paper);
  cv::Scalar gain;
  for (int c = 0; c < 3; ++c) gain[c] = 255 / std::max(colour[c] - 2 * spread[c], 1.0);
  cv::Mat whitened;
  cv::multiply(pixels, gain, whitened);
  return whitened;
}

struct LetterRuns {
  std::vector<cv::Rect> lines;
  std::vector<cv::Rect> shorter;
};

// Outside the panels.
LetterRuns FindRuns(const cv::Mat1b& grey, const std::vector<Panel>& panels) {
  cv::Mat1b ink = grey < kInk;
  for (const Panel& panel : panels) ink(panel.box) = 0;
  cv::Mat1b letters(grey.size(), 0);
  cv::Mat1b middles(grey.size(), 0);
  std::vector<cv::Rect> bands;
  for (const auto& [box, area] : BlobsOf(ink)) {
    if (box.height > kLetterHeight || box.width > kWordWidth) continue;
    if (box.width > 2 * box.height && box.height > 3 && area > kSolid * box.area()) {
      bands.push_back(box);
      continue;
    }
    letters(box) = 255;
    middles((box.tl() + box.br()) / 2) = 1;
  }
  // A heavy word is solid too, but has letters on both its sides.
  const auto has_letters = [&](const cv::Rect& box, int left) {
    const cv::Rect beside = cv::Rect(left, box.y, kWordGap, box.height) & cv::Rect({}, ink.size());
    return !beside.empty() && cv::countNonZero(letters(beside)) > 0;
  };
  for (const cv::Rect& box : bands) {
    if (has_letters(box, box.x - kWordGap) && has_letters(box, box.br().x)) letters(box) = 255;
  }
  cv::morphologyEx(letters, letters, cv::MORPH_CLOSE, cv::Mat1b::ones(1, kWordGap));
  LetterRuns runs;
  for (const auto& [box, area] : BlobsOf(letters)) {
    // The lines of a paragraph may touch. A cloud of dots does not fill its box.
    const bool is_line = box.width >= kLineLength &&
                         cv::countNonZero(middles(box)) >= kLineLetters && 3 * area > box.area();
    if (is_line || box.height <= 2 * kLetterHeight)
      (is_line ? runs.lines : runs.shorter).push_back(box);
  }
  return runs;
}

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

void DivideScan(const cv::Mat3b& pixels, ShownPage& page) {
  const cv::Mat3b whitened = Whitened(pixels);
  if (whitened.empty()) return;
  cv::Mat1b grey;
  cv::cvtColor(whitened, grey, cv::COLOR_BGR2GRAY);
  if (FindRuns(grey, {}).lines.size() < kPageLines) return;
  std::vector<Panel> panels = MakeScene(whitened, {}, false).panels;
  std::erase_if(panels, [](const Panel& panel) { return panel.kind == PanelKind::kDrawing; });
  const LetterRuns runs = FindRuns(grey, panels);
  if (runs.lines.size() < kPageLines) return;
  const double unit = page.size.width / pixels.cols;
  const auto on_page = [&](const cv::Rect2d& box) {
    return cv::Rect2d(box.tl() * unit, box.br() * unit);
  };
  const Piece scan =
      std::ranges::max(page.pieces, {}, [](const Piece& one) { return one.box.area(); });
  // Pictures that were laid on the scan keep their own resolution.
  std::erase_if(page.pieces, [&](const Piece& piece) {
    return piece.resolution <= 1.1 * scan.resolution || piece.box.area() > scan.box.area() / 2;
  });
  page.leftovers.push_back({{{}, page.size}, "the print of a scanned or flattened page"});
  const cv::Rect sheet({}, grey.size());
  cv::GaussianBlur(grey, grey, {}, 1);
  cv::Mat1b marks = grey < kPalest;
  for (const auto& [found, kept] :
       {std::pair(&runs.lines, &page.print), {&runs.shorter, &page.lettering}}) {
    for (const cv::Rect& box : *found) {
      marks(cv::Rect(Padded(box, 4)) & sheet) = 0;
      kept->push_back(on_page(box));
    }
  }
  for (const Panel& panel : panels) marks(panel.box) = 255;
  for (const auto& [box, area] : BlobsOf(marks)) {
    // A scanner leaves shadows along the edges.
    const bool is_shadow = !Holds(sheet, Padded(box, 1), 0.9999) && 4 * area < box.area();
    if (ShorterSide(box) >= kThinnestMark && !is_shadow)
      page.pieces.push_back({.box = on_page(box), .resolution = scan.resolution});
  }
}

}  // namespace copymove
