// The result as pictures.
#pragma once

#include <copymove/detector.h>

#include <array>
#include <opencv2/core.hpp>
#include <string>

#include "detector/image/grey.h"

namespace copymove {

// BGR. No two groups below 255 have the same.
cv::Vec3b GroupColour(int group);
std::string CssColour(cv::Vec3b bgr);

cv::Point Centre(const Region& region);

// The image in 8-bit BGR, which may share its pixels. What is transparent is grey.
cv::Mat3b Viewable(const cv::Mat& image, const Levels& levels);
// No longer than `side` either way.
cv::Mat3b Shrunk(const cv::Mat3b& image, int side);

// PNG: black, with one colour for each group.
std::string ClonesPng(const Result& result);

// For each pixel, an index into kScoreColours: black, blue missed, red false alarm, green found.
cv::Mat1b ScoreLabels(const cv::Mat1b& mask, const cv::Mat1b& truth);
inline const std::array<cv::Vec3b, 4> kScoreColours = {
    {{0, 0, 0}, {255, 0, 0}, {0, 0, 255}, {0, 255, 0}}};

// The photo, at any size, with each group's colour and number and a line joining each pair.
cv::Mat3b OverlayPicture(const cv::Mat3b& photo, const Result& result);

}  // namespace copymove
