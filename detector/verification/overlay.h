// The two sides of a map, laid one on the other.
#pragma once

#include <opencv2/core.hpp>

#include "detector/affine.h"
#include "detector/scene.h"

namespace copymove {

struct Overlay {
  cv::Rect frame;   // In the image.
  cv::Mat1f a;      // The pixels there.
  cv::Mat1f b;      // The pixels that the map takes those to.
  cv::Mat1b valid;  // 255 where both are in the image, and are evidence.
};

// `frame` is cut to the image.
Overlay LayOver(const Scene& scene, const Affine& map, const cv::Rect& frame);

// Gives b the brightness and contrast that a has at the points, if that clearly helps. Returns
// whether it did.
bool MatchTone(Overlay& overlay, const std::vector<cv::Point>& points);

// Gives b the sharpness that a has at the points: resampling blurs by an amount that is not known.
void MatchSharpness(Overlay& overlay, const std::vector<cv::Point>& points);

// Whether the map takes whole pixels to whole pixels, so that a copy need not have been resampled.
bool KeepsGrid(const Affine& map);

inline constexpr int kJpegBlock = 8;
// Whether it is a shift by whole JPEG blocks.
bool KeepsJpegBlocks(const Affine& map);

}  // namespace copymove
