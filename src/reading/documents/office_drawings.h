// What the XML of a Word text or a slide shows: its pictures and its paragraphs, in order.
#pragma once

#include <pugixml.hpp>
#include <string>
#include <vector>

#include "detector/geometry/warp.h"
#include "src/reading/documents/word_numbers.h"

namespace copymove {

// Office's lengths have so many to the point.
inline constexpr double kUnitsToPoint = 12'700;

struct OfficePicture {
  // In points. Empty if it is not placed.
  [[nodiscard]] cv::Rect2d Box() const;

  std::string relation;  // The id of its file.
  Warp map;              // From the unit square of its shape to the slide, or to its drawing.
  cv::Rect2d crop{0, 0, 1, 1};  // The part of the file that fills the shape, in its unit square.
  bool is_placed = false;       // Whether the shape gives its place.
  bool is_background = false;
  std::string unread;     // Why it has no file that could be read, if it is a chart or the like.
  std::size_t order = 0;  // It lies over those with a lower one.
};

// A box or an oval of one colour.
struct OfficeShape {
  Warp map;  // As in OfficePicture, as is the next.
  std::size_t order = 0;
  cv::Vec3b fill;
};

struct OfficeCell {
  int table = 0;  // From 1. 0 outside any.
  int row = 0;
  int column = 0;
  int span = 0;
};

// A drawing with its pictures, or else a paragraph.
struct OfficeItem {
  std::vector<OfficePicture> pictures;
  std::string text;
  OfficeCell cell;
  std::vector<OfficeShape> shapes;
};

// Leaves out what is hidden, or deleted as a tracked change. Throws OverLimit.
std::vector<OfficeItem> ReadItems(const pugi::xml_node& root, WordNumbers& numbers);

}  // namespace copymove
