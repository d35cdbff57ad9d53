// The rows and columns in which a figure's panels stand.
#pragma once

#include <opencv2/core/types.hpp>
#include <optional>
#include <vector>

namespace copymove {

enum class Axis { kRow, kColumn };

inline Axis Across(Axis axis) { return axis == Axis::kRow ? Axis::kColumn : Axis::kRow; }

// A panel is known by its position among the boxes.
class Grid {
 public:
  explicit Grid(std::vector<cv::Rect> boxes);

  [[nodiscard]] int size() const { return static_cast<int>(boxes_.size()); }
  [[nodiscard]] const cv::Rect& operator[](int panel) const { return boxes_[panel]; }
  [[nodiscard]] std::optional<int> Find(const cv::Rect& box) const;

  // The unbroken run of like panels that holds this one, in order.
  [[nodiscard]] const std::vector<int>& Line(int panel, Axis axis) const;
  // Whether the one stands beside, or over, the other at any distance.
  [[nodiscard]] bool AreLevel(int one, int other, Axis axis) const;
  // That of the line which holds both, if one does.
  [[nodiscard]] std::optional<Axis> AxisOf(int one, int other) const;
  // Whether they lie side by side or one over the other, whatever their sizes.
  [[nodiscard]] bool AreNeighbours(int one, int other) const;
  // The pairs that stand in other lines as these two do in theirs.
  [[nodiscard]] std::vector<std::pair<int, int>> Siblings(int one, int other) const;

 private:
  std::vector<cv::Rect> boxes_;
  std::vector<std::vector<int>> rows_;  // For each panel.
  std::vector<std::vector<int>> columns_;
};

}  // namespace copymove
