// What was found, which pixels it marks, and whether any could be searched.
#pragma once

#include "detector/describe.h"

namespace copymove {

struct Findings {
  cv::Mat1b mask;
  std::vector<Clone> copies;
  std::vector<Clone> look_alikes;
  std::vector<std::string> warnings;
  bool searched = true;  // As in Result.
};

// 255 on one side of each clone, or on both, except where the scene is ignored.
cv::Mat1b MaskOf(const std::vector<Clone>& clones, std::initializer_list<Region Clone::*> sides,
                 const Scene& scene);

// Marks the gaps among many small sides that lie packed together, as the pieces of a fill do.
void MarkFills(const std::vector<Clone>& clones, const Scene& scene, const cv::Mat1b& mask);

// 255 on what was neither searched densely nor compared as a strip, a trace or a dot.
cv::Mat1b SetAside(const DescribedPicture& picture);

// Says so if nothing in the scene could be searched.
void WarnIfBlind(const cv::Mat1b& kinds, Findings& findings);

}  // namespace copymove
