// Figures of photo panels that the tests make.
#pragma once

#include <opencv2/core.hpp>
#include <vector>

namespace copymove {

inline const cv::Size kGridPanel(160, 120);

cv::Rect GridBox(int row, int column, cv::Size panel = kGridPanel);

// Grey or BGR panels of any size, row by row on a white page.
cv::Mat3b GridOf(const std::vector<std::vector<cv::Mat>>& rows, cv::Size panel = kGridPanel);

// Cells with detail of their own, on a dark ground.
cv::Mat1b Cells(cv::Size size, std::uint64_t seed);

// The grey picture in this colour, whose channels run from 0 to 1.
cv::Mat3b Stained(const cv::Mat1b& grey, const cv::Scalar& colour);

}  // namespace copymove
