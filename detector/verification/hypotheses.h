// From an offset field to the places worth a close look.
#pragma once

#include <opencv2/core.hpp>
#include <vector>

#include "detector/affine.h"
#include "detector/search/matching.h"

namespace copymove {

// In the pixels of the whole image.
struct Hypothesis {
  std::vector<cv::Point> seed;  // A sample of the pixels that seem to follow the map.
  cv::Point2d centre;           // Theirs.
  Affine map;
  bool is_close;   // It fits so well, noise and all, that it is probably a copy.
  double promise;  // Higher for a larger seed and a closer fit.
};

// The image at one size.
struct Level {
  cv::Mat1f grey;
  cv::Mat1f texture;
  Affine to_image;  // From its pixels to those of the whole image.
};

// `scale` is at most 1.
Level MakeLevel(const cv::Mat1f& grey, double scale);

// Fits a map to each coherent patch of the field, refines it on the pixels, and keeps it if the two
// sides then fit better than an edge or a gradient fits itself.
std::vector<Hypothesis> FindHypotheses(const OffsetField& field, int block_size,
                                       const Level& source, const Level& target);

}  // namespace copymove
