#include "detector/geometry/regions.h"

#include <algorithm>
#include <opencv2/imgproc.hpp>
#include <string_view>

#include "detector/geometry/disjoint_sets.h"

namespace copymove {

cv::Mat1b DiscOf(int radius) {
  cv::Mat1b disc(2 * radius + 1, 2 * radius + 1);
  for (int y = -radius; y <= radius; ++y) {
    for (int x = -radius; x <= radius; ++x) {
      disc(y + radius, x + radius) = x * x + y * y <= radius * radius ? 255 : 0;
    }
  }
  return disc;
}

Region RegionOf(const cv::Mat1b& mask, cv::Point origin) {
  const int area = mask.empty() ? 0 : cv::countNonZero(mask);
  if (area == 0) return {};
  const cv::Rect box = cv::boundingRect(mask);
  return {box + origin, area, mask(box) != 0};
}

Region RegionOf(std::span<const cv::Point> pixels) {
  cv::Rect box;
  for (const cv::Point pixel : pixels) box |= cv::Rect(pixel, cv::Size(1, 1));
  cv::Mat1b mask = cv::Mat1b::zeros(box.size());
  for (const cv::Point pixel : pixels) mask(pixel - box.tl()) = 255;
  return RegionOf(mask, box.tl());
}

std::vector<Region> ConnectedRegions(const cv::Mat1b& mask, int min_area) {
  struct Run {
    int y, begin, end;
  };
  // Runs of set pixels, joined by union-find. A mask here is mostly empty, so this beats labelling
  // every pixel.
  std::vector<Run> runs;
  DisjointSets sets;
  for (std::size_t above = 0, y = 0; y < static_cast<std::size_t>(mask.rows); ++y) {
    const std::string_view row(mask.ptr<char>(static_cast<int>(y)), mask.cols);
    const std::size_t row_start = runs.size();
    for (std::size_t x = row.find('\xFF'); x < row.size(); x = row.find('\xFF', x)) {
      const std::size_t end = std::min(row.find('\0', x), row.size());
      const Run run{static_cast<int>(y), static_cast<int>(x), static_cast<int>(end)};
      sets.Add();
      runs.push_back(run);
      while (above < row_start && runs[above].end < run.begin) ++above;
      for (std::size_t i = above; i < row_start && runs[i].begin <= run.end; ++i)
        sets.Join(i, runs.size() - 1);
      x = end;
    }
    above = row_start;
  }

  std::vector<int> areas(runs.size());
  std::vector<cv::Rect> boxes(runs.size());
  for (std::size_t i = 0; i < runs.size(); ++i) {
    areas[sets.Root(i)] += runs[i].end - runs[i].begin;
    boxes[sets.Root(i)] |= cv::Rect(runs[i].begin, runs[i].y, runs[i].end - runs[i].begin, 1);
  }
  std::vector<Region> regions;
  std::vector<std::size_t> places(runs.size());
  for (std::size_t i = 0; i < runs.size(); ++i) {
    if (areas[sets.Root(i)] < min_area) continue;
    if (sets.Root(i) == i) {
      places[i] = regions.size();
      regions.push_back({boxes[i], areas[i], cv::Mat1b::zeros(boxes[i].size())});
    }
    Region& region = regions[places[sets.Root(i)]];
    std::fill_n(region.mask.ptr(runs[i].y - region.box.y, runs[i].begin - region.box.x),
                runs[i].end - runs[i].begin, 255);
  }
  return regions;
}

cv::Mat1b MaskIn(const Region& region, const cv::Rect& frame) {
  cv::Mat1b mask = cv::Mat1b::zeros(frame.size());
  Paint(region, mask, frame.tl());
  return mask;
}

void Paint(const Region& region, const cv::Mat& mask, cv::Point origin) {
  const cv::Rect shared = region.box & cv::Rect(origin, mask.size());
  if (shared.empty()) return;
  cv::Mat window = mask(shared - origin);
  window |= region.mask(shared - region.box.tl());
}

Region Union(const Region& one, const Region& other) {
  const cv::Rect box = one.box | other.box;
  const cv::Mat1b mask = MaskIn(one, box);
  Paint(other, mask, box.tl());
  return RegionOf(mask, box.tl());
}

int SharedArea(const Region& one, const Region& other) {
  const cv::Rect shared = one.box & other.box;
  if (shared.empty()) return 0;
  return cv::countNonZero(one.mask(shared - one.box.tl()) & other.mask(shared - other.box.tl()));
}

bool Contains(const Region& region, cv::Point2d point) {
  const cv::Point pixel = point;
  return region.box.contains(pixel) && region.mask.at<std::uint8_t>(pixel - region.box.tl()) != 0;
}

bool Coincide(const Region& one, const Region& other) {
  return 2 * (one.box & other.box).area() > std::min(one.box.area(), other.box.area()) &&
         std::max(one.area, other.area) < 5 * std::min(one.area, other.area);
}

cv::Point2d CentreOf(const Region& region) {
  // cv::moments gives the same, but works out eight more.
  cv::Point2l sum;
  std::int64_t area = 0;
  for (int y = 0; y < region.mask.rows; ++y) {
    const std::uint8_t* row = region.mask.ptr(y);
    int count = 0;
    int columns = 0;
    for (int x = 0, width = region.mask.cols; x < width; ++x) {
      count += row[x] != 0 ? 1 : 0;
      columns += row[x] != 0 ? x : 0;
    }
    area += count;
    sum += cv::Point2l(columns, std::int64_t{count} * y);
  }
  return cv::Point2d(region.box.tl()) + cv::Point2d(sum) / std::max(static_cast<double>(area), 1.0);
}

cv::Mat1b HullIn(const Region& region, const cv::Rect& frame) {
  cv::Mat1b mask = cv::Mat1b::zeros(frame.size());
  if (region.area == 0) return mask;
  std::vector<std::vector<cv::Point>> contours;
  cv::findContours(region.mask, contours, cv::RETR_EXTERNAL, cv::CHAIN_APPROX_SIMPLE,
                   region.box.tl() - frame.tl());
  std::vector<cv::Point> points;
  for (const auto& contour : contours) points.insert(points.end(), contour.begin(), contour.end());
  std::vector<cv::Point> hull;
  cv::convexHull(points, hull);
  cv::fillConvexPoly(mask, hull, 255);
  return mask;
}

Region Dilate(const Region& region, int radius, cv::Size image) {
  const cv::Rect frame = Inflate(region.box, radius) & cv::Rect({}, image);
  if (region.area == 0 || frame.empty()) return {};
  cv::Mat1b mask = MaskIn(region, frame);
  cv::dilate(mask, mask, DiscOf(radius));
  return RegionOf(mask, frame.tl());
}

cv::Rect Transform(const cv::Rect& box, const Warp& warp) {
  cv::Rect mapped;
  for (const double x : {box.x - 0.5, box.x + box.width - 0.5}) {
    for (const double y : {box.y - 0.5, box.y + box.height - 0.5}) {
      // Near its horizon a warp sends points beyond what a box can hold.
      constexpr double kFar = 1 << 14;
      const cv::Point2d to = Apply(warp, {x, y});
      mapped |= cv::Rect(cvRound(std::clamp(to.x, -kFar, 3 * kFar)),
                         cvRound(std::clamp(to.y, -kFar, 3 * kFar)), 1, 1);
    }
  }
  return mapped;
}

Region Transform(const Region& region, const Warp& warp, cv::Size image) {
  const cv::Rect frame = Transform(region.box, warp) & cv::Rect({}, image);
  if (region.area == 0 || frame.empty()) return {};
  const cv::Mat1b mask =
      Resample(region.mask, Shift(-region.box.tl()) * warp.inv() * Shift(frame.tl()), frame.size(),
               cv::INTER_LINEAR, cv::BORDER_CONSTANT);
  return RegionOf(mask > 127, frame.tl());
}

Clone Reversed(Clone pair) {
  std::swap(pair.a, pair.b);
  pair.affine = TopRows(Warp(pair.affine).inv());
  return pair;
}

}  // namespace copymove
