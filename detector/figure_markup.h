// What a document says of a figure beyond its pixels.
#pragma once

#include <functional>
#include <opencv2/core.hpp>
#include <optional>
#include <string>
#include <vector>

namespace copymove {

struct FigureWord {
  std::string text;
  cv::Rect box;
};

// An opaque shape, or another picture, that a document lays over part of a picture.
struct Cover {
  cv::Rect box;
  cv::Rect picture;  // All of the one beneath.
  bool is_picture = false;
  // Draws that one alone, in a box. Empty if it cannot. Valid until the next figure is read.
  std::function<cv::Mat3b(const cv::Rect&)> beneath;
  std::optional<cv::Vec3b> fill;  // Of a shape that the figure's pixels do not show.
};

// Boxes are in the figure's pixels.
struct FigureMarkup {
  std::vector<FigureWord> words;  // Those that the document has as text.
  // Where it shows stored images, if it tells. The rest is vector art.
  std::optional<std::vector<cv::Rect>> images;
  std::vector<double> resolutions;  // Of each of those, in any one unit. 0 if it is not known.
  std::vector<Cover> covers;
};

}  // namespace copymove
