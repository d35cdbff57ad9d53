// The maps under which two fields may show one specimen, from their descriptions alone.
#pragma once

#include "detector/fields/field.h"

namespace copymove {

// Two panels, and the maps from the image of the first to that of the second, the best first.
struct FieldLead {
  cv::Rect a;
  cv::Rect b;
  std::vector<Warp> maps;   // Nearly always there is none.
  std::size_t support = 0;  // The keypoints that agree on the first.
};

FieldLead LeadBetween(const Field& a, const Field& b);

}  // namespace copymove
