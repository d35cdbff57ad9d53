// A word that a document has as text, and its place in the picture.
#pragma once

#include <opencv2/core/types.hpp>
#include <string>

namespace copymove {

struct FigureWord {
  std::string text;
  cv::Rect box;
};

}  // namespace copymove
