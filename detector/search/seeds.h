// What every kind of search hands on: a small place, and where it may have gone.
#pragma once

#include <opencv2/core.hpp>
#include <vector>

#include "detector/geometry/warp.h"

namespace copymove {

// In the pixels of the two images.
struct Seed {
  std::vector<cv::Point2f> points;  // Spread over the place, in the first image.
  Warp map;                         // From there to the second.
  double side = 0;                  // Of a square as large as the place.
  double pixel = 1;                 // The side of the pixels in which the place was seen.
  bool inverted = false;            // Whether light and dark are swapped.
};

// The i-th of a sequence of points that cover the unit square evenly: Roberts's, in 16 bits.
inline cv::Point2f EvenPoint(unsigned i) {
  return cv::Point2f(static_cast<float>(i * 49472 % 65536), static_cast<float>(i * 37345 % 65536)) /
         65536.0F;
}

}  // namespace copymove
