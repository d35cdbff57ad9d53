// Each photo and blot of a figure, held against the originals that came with it.
#pragma once

#include <functional>

#include "detector/edits/changes.h"
#include "detector/edits/scans.h"

namespace copymove {

struct PanelCheck {
  // It has no more than its image and its box unless it was found.
  std::size_t image = 0;
  cv::Rect box;
  bool is_blot = false;
  std::optional<OriginalLead> original;  // With its map refined.
  cv::Rect place;                        // In that original.
  std::vector<PanelChange> changes;
};

struct FigureToCheck {
  std::size_t image = 0;
  cv::Mat3b pixels;
  std::vector<Panel> panels;
  bool is_figure = false;  // Whether it comes from a document.
  // What a comparison has found, each with its box in the figure.
  std::vector<std::pair<cv::Rect, OriginalLead>> leads;
};

struct Originals {
  // From the top. It throws what `pixels_of` does.
  [[nodiscard]] std::vector<PanelCheck> Check(const FigureToCheck& figure) const;

  std::vector<SlicedScan> scans;
  std::function<cv::Mat3b(std::size_t)> pixels_of;
  std::function<std::vector<Panel>(std::size_t)> panels_of;
};

}  // namespace copymove
