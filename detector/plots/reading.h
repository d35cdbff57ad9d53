// From the ink of a figure's plots to traces and dots.
#pragma once

#include "detector/image/scene.h"
#include "detector/plots/plots.h"

namespace copymove {

// How far each pixel is from the ground of its plot, in grey levels. 0 outside plots.
struct Ink {
  cv::Mat1b strength;  // In the channel that differs most, so that pale colours count.
  cv::Mat1b grey;      // In grey alone, which compression keeps sharper.
};

// From so much on, a pixel is inked.
inline constexpr int kInked = 64;

Plots ReadPlots(const Scene& scene);

std::vector<Trace> FollowTraces(const Ink& ink);
std::vector<cv::Point2f> FindLoneDots(const Ink& ink);

}  // namespace copymove
