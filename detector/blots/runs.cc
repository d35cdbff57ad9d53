#include "detector/blots/runs.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <numbers>
#include <opencv2/imgproc.hpp>

#include "detector/image/filters.h"

namespace copymove {
namespace {

// A run has at most so many bands. A longer copy holds several runs.
constexpr int kMostBands = 5;
// In pixels.
constexpr float kMinRunWidth = 10;
// A band's edge is at least this share as steep as the steepest of its row.
constexpr float kFaintEdge = 0.13F;
// Two rows of bands are apart if the ink between them falls to this share of the fainter.
constexpr float kValley = 0.55F;
// No more rows, or runs, of one strip are described.
constexpr std::size_t kMostRows = 6;
constexpr std::size_t kMostRuns = 300;
// A run is sampled on a grid of this size, over so many times its own.
constexpr int kColumns = 32;
constexpr int kRows = 10;
constexpr float kWider = 1.12F;
constexpr float kTaller = 2.6F;

cv::Mat1f InkOf(const cv::Mat1f& values) {
  const cv::Mat1f soft = Blur(values, 0.8);
  return cv::Mat1f(cv::max(Quantile(soft.reshape(1, 1), 0.8) - soft, 0));
}

// As a row, whichever way it runs.
cv::Mat1f Profile(const cv::Mat1f& plane, int along) {
  cv::Mat1f profile;
  cv::reduce(plane, profile, along, cv::REDUCE_AVG);
  return profile.reshape(1, 1);
}

// The whole height, and each row of bands if there are several.
std::vector<cv::Range> RowsOf(const cv::Mat1f& ink) {
  const cv::Mat1f p = Blur(Profile(Square(ink), 1), 1);
  const auto strongest = static_cast<float>(cv::norm(p, cv::NORM_INF));
  std::vector<std::pair<float, cv::Range>> rows;
  for (int y = 0; y < p.cols; ++y) {
    if (p(y) < 0.05F * strongest) continue;
    cv::Range row(y, y);
    bool is_peak = true;
    for (const int step : {-1, 1}) {
      int& end = step < 0 ? row.start : row.end;
      // Down to a valley, or to where the ink has ended.
      for (; end + step >= 0 && end + step < p.cols && is_peak; end += step) {
        if (p(end) < 0.02F * p(y) || (p(end) < kValley * kValley * p(y) && p(end + step) > p(end)))
          break;
        is_peak = p(end + step) < p(y) || (step > 0 && p(end + step) == p(y));
      }
    }
    if (is_peak && row.size() >= 3) rows.emplace_back(p(y), cv::Range(row.start, row.end + 1));
  }
  std::ranges::stable_sort(rows, std::greater(), [](const auto& row) { return row.first; });
  std::vector<cv::Range> ranges = {{0, ink.rows}};
  if (rows.size() == 1 && 3 * rows[0].second.size() > ink.rows) return ranges;
  for (std::size_t i = 0; i < std::min(rows.size(), kMostRows); ++i)
    ranges.push_back(rows[i].second);
  return ranges;
}

// The middle and the spread of the ink, from top to bottom. It is given squared.
std::pair<float, float> Height(const cv::Mat1f& squares) {
  cv::Mat1f p = Profile(squares, 1);
  std::transform(
      p[0], p[0] + p.cols, p[0],
      [least = *std::min_element(p[0], p[0] + p.cols)](float value) { return value - least; });
  double sum = 1e-6;
  double first = 0;
  double second = 0;
  for (int y = 0; y < p.cols; ++y) {
    sum += p(y);
    first += 1.0 * y * p(y);
    second += 1.0 * y * y * p(y);
  }
  return {first / sum, std::sqrt(std::max(second / sum - first * first / (sum * sum), 0.0) + 0.3)};
}

struct Edges {
  std::vector<float> left;
  std::vector<float> right;
};

Edges EdgesOf(const cv::Mat1f& ink) {
  cv::Mat1f root;
  // The root lets faint bands count beside strong ones.
  cv::sqrt(Profile(ink, 0) + 2, root);
  const cv::Mat1f p = Blur(root, std::clamp(0.5 * Height(Square(ink)).second, 1.2, 3.0));
  const int width = p.cols;
  std::vector<float> slope(width);
  for (int x = 1; x + 1 < width; ++x) slope[x] = p(x + 1) - p(x - 1);
  const float least = kFaintEdge * static_cast<float>(cv::norm(slope, cv::NORM_INF)) + 0.01F;
  Edges edges;
  for (int x = 1; x + 1 < width; ++x) {
    const float sign = slope[x] > 0 ? 1 : -1;
    const float before = sign * slope[x - 1];
    const float at = sign * slope[x];
    const float after = sign * slope[x + 1];
    if (at < least || at <= before || at < after) continue;
    (sign > 0 ? edges.left : edges.right)
        .push_back(static_cast<float>(x) + (before - after) / (2 * (before + after - 2 * at)));
  }
  // A band that the strip's end cuts has its edge there.
  if (!edges.right.empty() && (edges.left.empty() || edges.right[0] < edges.left[0]))
    edges.left.insert(edges.left.begin(), 0);
  if (!edges.left.empty() && (edges.right.empty() || edges.left.back() > edges.right.back()))
    edges.right.push_back(static_cast<float>(width - 1));
  return edges;
}

// Rows of cosines, from the lowest frequency.
cv::Mat1f Cosines(int frequencies, int samples) {
  cv::Mat1f table(frequencies, samples);
  for (int k = 0; k < frequencies; ++k) {
    for (int i = 0; i < samples; ++i)
      table(k, i) = static_cast<float>(std::cos(std::numbers::pi * k * (i + 0.5) / samples));
  }
  return table;
}

// `sums` is the integral of the ink.
void Describe(const cv::Mat1f& sums, Run& run) {
  static const cv::Mat1f along = Cosines(kRunQuarter, kColumns).t();
  static const cv::Mat1f down = Cosines(4, kRows);
  const cv::Point2f cell(kWider * run.box.width / kColumns, kTaller * run.box.height / kRows);
  const cv::Point2f corner = (run.box.tl() + run.box.br()) / 2 +
                             cv::Point2f(0.5F - cell.x * kColumns / 2, 0.5F - cell.y * kRows / 2);
  // A cell that would lie outside is moved in.
  const cv::Point2f size(std::min(cell.x, static_cast<float>(sums.cols - 2)),
                         std::min(cell.y, static_cast<float>(sums.rows - 2)));
  const auto start = [](float place, int length, float side) {
    return std::clamp(place, 0.0F, static_cast<float>(length) - 1.01F - side);
  };
  // The left sides of the cells, and then the right.
  std::array<int, 2 * kColumns> columns;
  std::array<float, 2 * kColumns> parts;
  for (int i = 0; i < 2 * kColumns; ++i) {
    const float left =
        start(corner.x + static_cast<float>(i % kColumns) * cell.x, sums.cols, size.x);
    const float x = i < kColumns ? left : left + size.x;
    columns[i] = static_cast<int>(x);
    parts[i] = x - static_cast<float>(columns[i]);
  }
  // Bilinear. A run is only a few rows high, so its cells share them.
  using Line = std::array<float, 2 * kColumns>;
  std::map<int, Line> lines;
  const auto line_at = [&](int y) -> const Line& {
    const auto [line, is_new] = lines.try_emplace(y);
    const float* row = sums[y];
    for (int i = 0; i < 2 * kColumns && is_new; ++i)
      line->second[i] = row[columns[i]] + parts[i] * (row[columns[i] + 1] - row[columns[i]]);
    return line->second;
  };
  const auto sums_at = [&](float y) {
    const int row = static_cast<int>(y);
    Line between;
    std::ranges::transform(line_at(row), line_at(row + 1), between.begin(),
                           [part = y - static_cast<float>(row)](float above, float below) {
                             return above + part * (below - above);
                           });
    return between;
  };
  cv::Mat1f patch(kRows, kColumns);
  for (int y = 0; y < kRows; ++y) {
    const float top = start(corner.y + static_cast<float>(y) * cell.y, sums.rows, size.y);
    const Line above = sums_at(top);
    const Line below = sums_at(top + size.y);
    for (int x = 0; x < kColumns; ++x)
      patch(y, x) = below[kColumns + x] + above[x] - above[kColumns + x] - below[x];
  }
  const cv::Mat1f spectrum = down * patch * along;
  for (int v = 0; v < 4; ++v) {
    for (int u = 0; u < kRunQuarter; ++u) {
      // All bands are level bars. What tells them apart is finer, and what is lopsided.
      const float weight = u == 0 ? (v == 0 ? 0 : 0.4F) : std::sqrt(static_cast<float>(u));
      run.descriptor[(u % 2 + 2 * (v % 2)) * kRunQuarter + v / 2 * (kRunQuarter / 2) + u / 2] =
          spectrum(v, u) * weight * (v % 2 == 1 ? 2.0F : 1.0F);
    }
  }
  cv::normalize(run.descriptor, run.descriptor);
}

}  // namespace

std::vector<Run> FindRuns(const cv::Mat1f& values) {
  const cv::Mat1f ink = InkOf(values);
  const cv::Mat1f squares = Square(ink);
  cv::Mat1f sums;
  cv::integral(ink, sums, CV_32F);
  std::vector<Run> runs;
  for (const cv::Range rows : RowsOf(ink)) {
    const Edges edges = EdgesOf(ink.rowRange(rows));
    for (const float left : edges.left) {
      auto right = std::ranges::lower_bound(edges.right, left + kMinRunWidth);
      for (int bands = 1;
           bands <= kMostBands && right != edges.right.end() && runs.size() < kMostRuns;
           ++bands, ++right) {
        const auto [middle, spread] =
            Height(squares(rows, cv::Range(cvRound(left), cvRound(*right) + 1)));
        runs.push_back(
            {{left, static_cast<float>(rows.start) + middle - spread, *right - left, 2 * spread},
             bands});
        Describe(sums, runs.back());
      }
    }
  }
  return runs;
}

int CountBands(const cv::Mat1f& values) {
  const Edges edges = EdgesOf(InkOf(values));
  int bands = 0;
  float end = -1;
  for (const float left : edges.left) {
    const auto right = std::ranges::upper_bound(edges.right, left);
    if (left < end || right == edges.right.end()) continue;
    end = *right;
    ++bands;
  }
  return std::max(bands, 1);
}

Warp MapBetween(const Run& from, const Run& to, Flip flip) {
  const double x = (flip % 2 == 1 ? -1.0 : 1.0) * to.box.width / from.box.width;
  const double y = (flip / 2 == 1 ? -1.0 : 1.0) * to.box.height / from.box.height;
  const cv::Point2d start = (from.box.tl() + from.box.br()) / 2;
  const cv::Point2d end = (to.box.tl() + to.box.br()) / 2;
  return {x, 0, end.x - x * start.x, 0, y, end.y - y * start.y};
}

}  // namespace copymove
