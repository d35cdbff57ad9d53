#include "detector/policy/grid.h"

#include <algorithm>
#include <array>

#include "detector/geometry/disjoint_sets.h"

namespace copymove {
namespace {

// Two panels are in line if they share this much of the longer of their sides.
constexpr double kInLine = 0.7;
// Like panels are at most so many times as long as each other.
constexpr double kLikeLength = 1.6;
// Neighbours are no further apart than this share of the shorter. It leaves room for a heading.
constexpr double kWidestGap = 0.7;

// So that a column can be read as a row.
cv::Rect AsInRow(const cv::Rect& box, Axis axis) {
  return axis == Axis::kRow ? box : cv::Rect(box.y, box.x, box.height, box.width);
}

int SharedHeight(const cv::Rect& a, const cv::Rect& b) {
  return std::min(a.br().y, b.br().y) - std::max(a.y, b.y);
}

int GapBetween(const cv::Rect& a, const cv::Rect& b) {
  return std::max(a.x, b.x) - std::min(a.br().x, b.br().x);
}

bool FollowInRow(const cv::Rect& a, const cv::Rect& b) {
  const auto [shorter, longer] = std::minmax(a.width, b.width);
  return SharedHeight(a, b) >= kInLine * std::max(a.height, b.height) &&
         longer <= kLikeLength * shorter && GapBetween(a, b) <= kWidestGap * shorter;
}

std::vector<std::vector<int>> LinesOf(const std::vector<cv::Rect>& boxes, Axis axis) {
  DisjointSets sets(boxes.size());
  for (std::size_t i = 0; i < boxes.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      if (FollowInRow(AsInRow(boxes[i], axis), AsInRow(boxes[j], axis))) sets.Join(i, j);
    }
  }
  std::vector<std::vector<int>> lines(boxes.size());
  for (int i = 0; i < std::ssize(boxes); ++i) {
    for (int j = 0; j < std::ssize(boxes); ++j) {
      if (sets.Root(i) == sets.Root(j)) lines[i].push_back(j);
    }
    std::ranges::stable_sort(lines[i], {}, [&](int j) { return AsInRow(boxes[j], axis).x; });
  }
  return lines;
}

}  // namespace

Grid::Grid(std::vector<cv::Rect> boxes)
    : boxes_(std::move(boxes)),
      rows_(LinesOf(boxes_, Axis::kRow)),
      columns_(LinesOf(boxes_, Axis::kColumn)) {}

std::optional<int> Grid::Find(const cv::Rect& box) const {
  const auto found = std::ranges::find(boxes_, box);
  if (found == boxes_.end()) return std::nullopt;
  return static_cast<int>(found - boxes_.begin());
}

const std::vector<int>& Grid::Line(int panel, Axis axis) const {
  return (axis == Axis::kRow ? rows_ : columns_)[panel];
}

bool Grid::AreLevel(int one, int other, Axis axis) const {
  const cv::Rect a = AsInRow(boxes_[one], axis);
  const cv::Rect b = AsInRow(boxes_[other], axis);
  return SharedHeight(a, b) >= kInLine * std::min(a.height, b.height);
}

std::optional<Axis> Grid::AxisOf(int one, int other) const {
  for (const Axis axis : {Axis::kRow, Axis::kColumn}) {
    if (std::ranges::count(Line(one, axis), other) > 0) return axis;
  }
  return std::nullopt;
}

bool Grid::AreNeighbours(int one, int other) const {
  return std::ranges::any_of(std::array{Axis::kRow, Axis::kColumn}, [&](Axis axis) {
    const cv::Rect a = AsInRow(boxes_[one], axis);
    const cv::Rect b = AsInRow(boxes_[other], axis);
    return 2 * SharedHeight(a, b) >= std::min(a.height, b.height) &&
           GapBetween(a, b) <= kWidestGap * std::min(a.width, b.width);
  });
}

std::vector<std::pair<int, int>> Grid::Siblings(int one, int other) const {
  std::vector<std::pair<int, int>> siblings;
  for (const Axis axis : {Axis::kRow, Axis::kColumn}) {
    if (!AreLevel(one, other, axis)) continue;
    for (const int first : Line(one, Across(axis))) {
      for (const int second : Line(other, Across(axis))) {
        if (first != one && second != other && first != second && AreLevel(first, second, axis))
          siblings.emplace_back(first, second);
      }
    }
  }
  return siblings;
}

}  // namespace copymove
