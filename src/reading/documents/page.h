// What a page of a PDF shows. Lengths are in points, from its top left as a viewer turns it.
#pragma once

#include <opencv2/core/types.hpp>
#include <string>
#include <vector>

namespace copymove {

struct Word {
  std::string text;
  cv::Rect2d box;
};

struct TextLine {
  [[nodiscard]] std::string Text() const {
    std::string text;
    for (const Word& word : words) text += (text.empty() ? "" : " ") + word.text;
    return text;
  }

  std::vector<Word> words;
  cv::Rect2d box;
};

using TextBlock = std::vector<TextLine>;

// The part of a stored image that can be seen in one place.
struct Piece {
  cv::Rect2d box;
  int image = -1;           // Its number among the stored images, if that could be told.
  std::size_t content = 0;  // Equal for images that are stored alike.
  double resolution = 0;    // In pixels to the inch. 0 if it is not known.
  // As in EXIF, if all of the image is shown, level and with nothing on it. Else 0.
  int orientation = 0;
};

struct ShownPage {
  cv::Size2d size;
  std::vector<Piece> pieces;
  std::vector<cv::Rect2d> art;  // Connected marks that are neither text nor image.
  std::vector<TextBlock> text;
};

inline cv::Rect2d Padded(const cv::Rect2d& box, double by) {
  return {box.x - by, box.y - by, box.width + 2 * by, box.height + 2 * by};
}

}  // namespace copymove
