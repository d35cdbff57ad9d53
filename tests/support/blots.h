// Western blots that the tests make.
#pragma once

#include <opencv2/core.hpp>
#include <vector>

namespace copymove {

// A row of uneven bands on a mottled membrane, with lanes 44 pixels apart.
cv::Mat1b BlotStrip(int lanes, std::uint64_t seed);

// Where BlotFigure shows a strip of six lanes.
cv::Rect StripBox(int row);

// The strips, each drawn to its box in a frame with a name beside it, after JPEG.
cv::Mat1b BlotFigure(const std::vector<cv::Mat>& strips);

}  // namespace copymove
