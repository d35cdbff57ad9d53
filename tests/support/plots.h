// Plots that the tests make.
#pragma once

#include <functional>
#include <opencv2/core.hpp>
#include <vector>

namespace copymove {

using Curve = std::function<double(double)>;  // From 0 to 1 along the axis, to pixels upward.

Curve Noise(int seed);

cv::Mat3b Axes(cv::Size size);

// Stacked 120 pixels apart, all with the same peaks.
cv::Mat3b Spectra(const std::vector<Curve>& noises, int width = 720);

// The same two populations whatever the seed.
cv::Mat3b Cytometry(int seed, int side = 320, const cv::Scalar& colour = {});

}  // namespace copymove
