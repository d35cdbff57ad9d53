// What a figure's plots show, read back from their ink.
#pragma once

#include <opencv2/core.hpp>
#include <vector>

namespace copymove {

// A noisy curve, with one entry for each column of pixels.
struct Trace {
  int left = 0;
  float reach = 0;           // In pixels: how far its ink lies from its level.
  float size = 0;            // In pixels too: of its noise.
  std::vector<float> level;  // The row of its smooth part.
  std::vector<float> noise;  // The rest, in units of its own size nearby. 0 where it is not noise.
};

struct Plots {
  [[nodiscard]] bool IsEmpty() const { return traces.empty() && dots.empty(); }

  cv::Size size;  // Of the figure.
  std::vector<Trace> traces;
  std::vector<cv::Point2f> dots;  // Only those that lie alone: dense clouds always agree.
};

}  // namespace copymove
