// The two image formats that the program writes.
#pragma once

#include <opencv2/core.hpp>
#include <span>
#include <string>

namespace copymove {

// Grey, BGR or BGRA, of 8 or 16 bits.
std::string EncodePng(const cv::Mat& pixels);
// For large flat areas. With a palette (BGR), the values are indices into it.
std::string EncodeMaskPng(const cv::Mat1b& values, std::span<const cv::Vec3b> palette = {});

std::string EncodeJpeg(const cv::Mat3b& pixels, int quality);

}  // namespace copymove
