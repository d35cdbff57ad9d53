// What the XML of a Word text or a slide shows: its pictures and its paragraphs, in order.
#pragma once

#include <pugixml.hpp>
#include <string>
#include <vector>

#include "detector/geometry/warp.h"

namespace copymove {

struct OfficePicture {
  std::string relation;  // The id of its file.
  Warp map;              // From the unit square of its shape to the slide, or to its drawing.
  cv::Rect2d crop;       // The part of the file that fills the shape, in its unit square.
  bool is_placed;        // Whether the shape gives its place.
};

// A drawing with its pictures, or else a paragraph.
struct OfficeItem {
  std::vector<OfficePicture> pictures;
  std::string text;
  int charts = 0;
};

// Leaves out what is hidden, or deleted as a tracked change. Throws OverLimit.
std::vector<OfficeItem> ReadItems(const pugi::xml_node& root);

}  // namespace copymove
