// A photo panel as a view of a specimen, described so that another view of it can be found.
#pragma once

#include <vector>

#include "detector/fields/shifts.h"
#include "detector/image/scene.h"
#include "detector/search/keypoint.h"

namespace copymove {

// The keypoints of a field at one size and shape.
struct FieldView {
  Warp to_image;
  std::vector<Keypoint> keypoints;  // In the view's pixels, the best first.
};

struct Field {
  cv::Rect box;  // The panel's.
  // The first has the panel's shape. The others are squeezed along one axis each, since keypoints
  // do not survive much of a stretch.
  std::vector<FieldView> views;
  Miniature miniature;
};

using Fields = std::vector<Field>;

// Of a photo, or a blot that is no mere strip, and large enough to show a specimen.
bool IsField(const Panel& panel);

Fields DescribeFields(const Scene& scene);

// The panel without its frame.
cv::Rect InsideOf(const cv::Rect& panel);

// The box at this size, in the mean of its channels: grey would lose a blue stain.
cv::Mat1f BrightnessOf(const Scene& scene, const cv::Rect& box, cv::Size size);

}  // namespace copymove
