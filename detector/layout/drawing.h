// What is picture and what is drawn, cell by cell. It finds the lettering and marks on a panel.
#pragma once

#include <opencv2/core.hpp>
#include <span>
#include <vector>

namespace copymove {

// In pixels: the side of the cells that are told apart.
inline constexpr int kCellSide = 4;
inline constexpr int kCellMeasurements = 32;

// One plane for each measurement, with one entry for each cell. `colour` may be empty, and of any
// size.
std::vector<cv::Mat1f> MeasureCells(const cv::Mat1f& grey, const cv::Mat3b& colour);

// 255 for each cell that the fitted model takes to be drawn, or that lies `within` none of the
// boxes.
cv::Mat1b DrawnCells(const cv::Mat1f& grey, const cv::Mat3b& colour,
                     std::span<const cv::Rect> within);

}  // namespace copymove
