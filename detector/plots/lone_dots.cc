// Finding the dots of a plot that lie alone.
#include <algorithm>
#include <opencv2/imgproc.hpp>

#include "detector/geometry/regions.h"
#include "detector/plots/dots.h"
#include "detector/plots/reading.h"

namespace copymove {

namespace {

// In pixels: a dot is no larger, and no other ink lies so close to it.
constexpr int kLargestDot = 9;
constexpr int kClearance = 2;
// A figure with fewer has no cloud to compare.
constexpr std::size_t kLeastDots = 20;
// Of a figure with more, the loneliest are kept.
constexpr std::size_t kMostDots = 6000;
// The sine of the angle within which three dots are in a row.
constexpr double kInRow = 0.1;
// In pixels: by how much two neighbours may miss lying opposite each other.
constexpr double kOpposite = 1.5;
// A dot with so many neighbours in rows or a lattice is at the edge of one.
constexpr int kRegularNeighbours = 5;

// Dotted lines, grids, tables and full stops agree by nature.
bool IsInRow(cv::Point2f dot, cv::Point2f near, cv::Point2f next) {
  const cv::Point2f step = near - dot;
  return std::min(std::abs(step.x), std::abs(step.y)) < 0.5 + kInRow / 3 * cv::norm(step) ||
         std::abs(step.cross(next - dot)) < kInRow * cv::norm(step) * cv::norm(next - dot);
}

// Whether it has neighbours on opposite sides of it in two directions, as in a stipple.
bool IsInLattice(std::span<const cv::Point2f> dots, std::size_t dot, const Neighbours& near) {
  int opposite = 0;
  for (std::size_t i = 0; i < near.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j)
      opposite +=
          static_cast<int>(cv::norm(dots[near[i]] + dots[near[j]] - 2 * dots[dot]) < kOpposite);
  }
  return opposite >= 2;
}

}  // namespace

std::vector<cv::Point2f> FindLoneDots(const Ink& ink) {
  const cv::Mat1b inked = ink.grey >= kInked;
  std::vector<cv::Point2f> dots;
  for (const Region& blob : ConnectedRegions(inked, 1)) {
    const auto [least, most] = std::minmax(blob.box.width, blob.box.height);
    const cv::Rect clear = Inflate(blob.box, std::max(kClearance, most / 2));
    if (most > kLargestDot || most > least + 1 + least / 3 || 2 * blob.area < blob.box.area() ||
        (clear & cv::Rect({}, inked.size())) != clear || cv::countNonZero(inked(clear)) > blob.area)
      continue;
    const cv::Rect around = Inflate(blob.box, 1);
    const cv::Moments mass = cv::moments(ink.grey(around));
    dots.emplace_back(around.x + mass.m10 / mass.m00, around.y + mass.m01 / mass.m00);
  }
  const std::vector<Neighbours> neighbours = NeighboursOf(dots);
  std::vector<bool> regular;
  for (const Neighbours& near : neighbours) {
    const std::size_t i = regular.size();
    regular.push_back(IsInRow(dots[i], dots[near[0]], dots[near[1]]) || IsInLattice(dots, i, near));
  }
  std::vector<std::pair<double, cv::Point2f>> lone;
  for (std::size_t i = 0; i < neighbours.size(); ++i) {
    const Neighbours& near = neighbours[i];
    if (!regular[i] &&
        std::ranges::count_if(near, [&](int other) { return regular[other]; }) < kRegularNeighbours)
      lone.emplace_back(cv::norm(dots[near[2]] - dots[i]), dots[i]);
  }
  std::ranges::stable_sort(lone, [](const auto& a, const auto& b) { return a.first > b.first; });
  dots.clear();
  if (lone.size() < kLeastDots) return dots;
  for (const auto& one : std::span(lone).first(std::min(lone.size(), kMostDots)))
    dots.push_back(one.second);
  return dots;
}

}  // namespace copymove
