// What a document does to a panel: it joins pictures into one blot, or covers part of one.
#pragma once

#include "detector/figure_markup.h"
#include "detector/image/scene.h"

namespace copymove {

struct ShownEdit {
  Edit edit;
  // If something is covered: one box of the figure, as a viewer shows it and without the cover.
  cv::Mat3b shown;
  cv::Mat3b beneath;
};

// The overlays, and then the seams and patches that lie elsewhere.
std::vector<ShownEdit> FindEdits(const Scene& scene, const FigureMarkup& markup);

}  // namespace copymove
