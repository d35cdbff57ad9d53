// What a document says of a figure beyond its pixels.
#pragma once

#include <opencv2/core/types.hpp>
#include <optional>
#include <string>
#include <vector>

namespace copymove {

struct FigureWord {
  std::string text;
  cv::Rect box;
};

// Boxes are in the figure's pixels.
struct FigureMarkup {
  std::vector<FigureWord> words;  // Those that the document has as text.
  // Where it shows stored images, if it tells. The rest is vector art.
  std::optional<std::vector<cv::Rect>> images;
};

}  // namespace copymove
