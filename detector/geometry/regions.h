// Operations on regions of an image.
#pragma once

#include <copymove/detector.h>

#include <opencv2/core.hpp>
#include <span>
#include <vector>

#include "detector/geometry/warp.h"

namespace copymove {

inline cv::Rect Inflate(const cv::Rect& box, int by) {
  return {box.x - by, box.y - by, box.width + 2 * by, box.height + 2 * by};
}

// The pixels within `radius` of the middle one.
cv::Mat1b DiscOf(int radius);

inline Region RegionOf(const cv::Rect& box) {
  return {box, box.area(), cv::Mat1b(box.size(), 255)};
}
// The non-zero pixels of a mask whose top left corner is at `origin`.
Region RegionOf(const cv::Mat1b& mask, cv::Point origin);
Region RegionOf(std::span<const cv::Point> pixels);

// The 8-connected regions of at least `min_area` pixels in a mask of 0 and 255, top first.
std::vector<Region> ConnectedRegions(const cv::Mat1b& mask, int min_area);

// The region as a mask of `frame`.
cv::Mat1b MaskIn(const Region& region, const cv::Rect& frame);
// Sets the region's pixels in a mask whose top left corner is at `origin`.
void Paint(const Region& region, const cv::Mat& mask, cv::Point origin = {});

Region Union(const Region& one, const Region& other);
int SharedArea(const Region& one, const Region& other);
bool Contains(const Region& region, cv::Point2d point);

// Whether they are of a like size, and their boxes are in about one place.
bool Coincide(const Region& one, const Region& other);

inline cv::Point2d CentreOf(const cv::Rect& box) { return cv::Point2d(box.tl() + box.br()) / 2; }
cv::Point2d CentreOf(const Region& region);
// The region's convex hull, as a mask of `frame`.
cv::Mat1b HullIn(const Region& region, const cv::Rect& frame);

// These two are cut to the image.
Region Dilate(const Region& region, int radius, cv::Size image);
Region Transform(const Region& region, const Warp& warp, cv::Size image);

// The smallest box that holds the mapped box.
cv::Rect Transform(const cv::Rect& box, const Warp& warp);

// With its sides swapped.
Clone Reversed(Clone pair);

}  // namespace copymove
