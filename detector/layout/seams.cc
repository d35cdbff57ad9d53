#include "detector/layout/seams.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <opencv2/imgproc.hpp>
#include <optional>

#include "detector/geometry/regions.h"
#include "detector/image/filters.h"

namespace copymove {
namespace {

// A box is cut into at most so many equal parts along one axis. Each is at least so many cells
// long, and at most so many times as long one way as the other.
constexpr int kMostParts = 8;
constexpr int kLeastPartCells = 20;
constexpr double kMostOblong = 2.2;
// A seam lies within this share of a part's length of where equal parts would have it.
constexpr double kSeamPlacement = 0.06;
// Along this share of a seam, and the second of each third of it, the step across it is so many
// times the steps beside it.
constexpr double kSeamShare = 0.45;
constexpr double kSeamShareOfThird = 0.28;
constexpr float kSeamStep = 1.7F;
// The network gives it at least this chance on average.
constexpr double kSeamChance = 0.25;
// It is sure if that share and that chance add up to this. The shelves of a shop reach 1.3.
constexpr double kSureSeam = 1.4;

// In grey levels: darker is not page. A rectangle's sides are at least so many cells.
constexpr float kPageLevel = 240;
constexpr int kLeastRectangleCells = 20;
// It fills this share of its box, and its cells have on average this chance of being a photo, and
// no more of being drawn.
constexpr double kSolidShare = 0.93;
constexpr double kDoubtful = 0.12;
// In grey levels: a darker one is so bare that the network may take it for paint.
constexpr double kDarkLevel = 40;

// The share of the rows in which the step to column x stands out.
double StandingShare(const cv::Mat1f& grey, int x) {
  constexpr int kBeside = 7;
  if (x <= kBeside || x >= grey.cols - kBeside) return 0;
  std::array<double, 3> thirds{};
  for (int y = 0; y < grey.rows; ++y) {
    const float* at = &grey(y, x);
    float steps = 0;
    for (int i = -kBeside; i <= kBeside; ++i) steps += std::abs(at[i] - at[i - 1]);
    thirds[3 * y / grey.rows] +=
        static_cast<int>(std::abs(at[0] - at[-1]) > kSeamStep * steps / (2 * kBeside + 1) + 0.5F);
  }
  // The edge of an inset ends part of the way.
  if (3 * std::ranges::min(thirds) < kSeamShareOfThird * grey.rows) return 0;
  return (thirds[0] + thirds[1] + thirds[2]) / grey.rows;
}

// Within `reach` of the column, in cells.
std::optional<int> SeamNear(const cv::Mat1f& grey, const cv::Mat1f& chances, int column, int reach,
                            double least_sum) {
  std::optional<int> seam;
  double best = kSeamShare;
  for (int cell = column - reach; cell <= column + reach; ++cell) {
    if (chances(cell) < kSeamChance) continue;
    for (int x = (cell - 1) * kLayoutCell; x <= (cell + 1) * kLayoutCell; ++x) {
      const double share = StandingShare(grey, x);
      if (share <= best || share + chances(cell) < least_sum) continue;
      best = share;
      seam = x / kLayoutCell;
    }
  }
  return seam;
}

// The cells at which the most equal parts begin, and the end of the last.
std::vector<int> CutsOf(const cv::Mat1f& grey, const cv::Mat1f& edge, bool upright,
                        double least_sum = 0) {
  cv::Mat1f chances;
  cv::reduce(edge, chances, upright ? 0 : 1, cv::REDUCE_AVG);
  if (cv::norm(chances, cv::NORM_INF) < kSeamChance) return {0, static_cast<int>(chances.total())};
  const int length = static_cast<int>(chances.total());
  cv::Mat1f turned = upright ? grey : cv::Mat1f();
  for (int parts = std::min(kMostParts, length / kLeastPartCells); parts > 1; --parts) {
    const int reach = cvCeil(kSeamPlacement * length / parts);
    std::vector<int> cuts = {0};
    while (std::ssize(cuts) < parts) {
      if (turned.empty()) turned = grey.t();
      const std::optional<int> seam = SeamNear(
          turned, chances, static_cast<int>(cuts.size()) * length / parts, reach, least_sum);
      if (!seam) break;
      cuts.push_back(*seam);
    }
    cuts.push_back(length);
    if (std::ssize(cuts) == parts + 1) return cuts;
  }
  return {0, length};
}

}  // namespace

std::vector<cv::Rect> CutAtSeams(const cv::Rect& box, const cv::Mat1f& grey,
                                 const LayoutMaps& maps) {
  const cv::Mat1f pixels =
      grey(cv::Rect(box.tl() * kLayoutCell, box.size() * kLayoutCell) & cv::Rect({}, grey.size()));
  const std::vector<int> columns = CutsOf(pixels, maps.edge(box), true);
  const std::vector<int> rows = CutsOf(pixels, maps.edge(box), false);
  const auto [least, most] = std::minmax({columns[1], rows[1]});
  std::vector<cv::Rect> parts;
  for (std::size_t y = 1; y < rows.size(); ++y) {
    for (std::size_t x = 1; x < columns.size(); ++x)
      parts.push_back(
          cv::Rect(cv::Point(columns[x - 1], rows[y - 1]), cv::Point(columns[x], rows[y])) +
          box.tl());
  }
  if (parts.size() == 1) return parts;
  std::vector<cv::Rect> finer;
  for (const cv::Rect& part : parts)
    std::ranges::copy(CutAtSeams(part, grey, maps), std::back_inserter(finer));
  return most > kMostOblong * least && finer.size() == parts.size() ? std::vector{box} : finer;
}

bool HasSureSeam(const cv::Mat1f& grey, const LayoutMaps& maps) {
  return CutsOf(grey, maps.edge, true, kSureSeam).size() > 2 ||
         CutsOf(grey, maps.edge, false, kSureSeam).size() > 2;
}

std::vector<cv::Rect> DoubtfulRectangles(const cv::Mat1f& grey, const LayoutMaps& maps) {
  cv::Mat1f cells;
  // The brightest pixel speaks for its cell, so that a thin gutter stays.
  cv::dilate(grey, cells, cv::Mat1b(kLayoutCell, kLayoutCell, 1));
  cv::resize(cells, cells, maps.edge.size(), 0, 0, cv::INTER_NEAREST);
  cv::Mat1b solid = cells < kPageLevel;
  cv::morphologyEx(solid, solid, cv::MORPH_OPEN, cv::Mat1b(3, 3, 1));
  std::vector<cv::Rect> boxes;
  for (const Region& region :
       ConnectedRegions(solid, kLeastRectangleCells * kLeastRectangleCells)) {
    const cv::Rect& box = region.box;
    const auto chance = [&](PanelKind kind) { return cv::mean(maps.Of(kind)(box))[0]; };
    const double drawn = cv::mean(cells(box))[0] < kDarkLevel
                             ? 0
                             : chance(PanelKind::kDrawing) + chance(PanelKind::kPlot);
    if (std::min(box.width, box.height) >= kLeastRectangleCells &&
        region.area >= kSolidShare * box.area() &&
        chance(PanelKind::kPhoto) >= std::max(kDoubtful, drawn))
      boxes.push_back(box);
  }
  return boxes;
}

}  // namespace copymove
