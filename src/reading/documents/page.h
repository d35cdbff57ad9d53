// What a page of a PDF shows. Lengths are in points, from its top left as a viewer turns it.
#pragma once

#include <algorithm>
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
  std::size_t content = 0;  // Equal for images that are stored alike. 0 if it is not known.
  double resolution = 0;    // In pixels to the inch. 0 if it is not known.
  // As in EXIF, if all of the image is shown, level and with nothing on it. Else 0.
  int orientation = 0;
};

// Connected marks that are neither text nor image.
struct Art {
  cv::Rect2d box;
  double curves = 0;  // The length of those that are no level or upright lines.
};

inline constexpr const char* kTooSmall = "too small to search, as an icon or a symbol is";

// A part of a page that belongs to no figure.
struct Leftover {
  cv::Rect2d box;
  std::string reason;
  std::size_t content = 0;  // As in Piece.
};

// Something solid that lies over part of a stored image.
struct PageCover {
  cv::Rect2d box;
  Piece beneath;    // All of it that the page paints.
  cv::Matx33d map;  // From that image's unit square, with its top left at 0.
  bool is_picture = false;
};

struct ShownPage {
  cv::Size2d size;
  std::vector<Piece> pieces;
  std::vector<Art> art;
  std::vector<TextBlock> text;
  // Text that is only pixels: whole lines, and shorter runs.
  std::vector<cv::Rect2d> print;
  std::vector<cv::Rect2d> lettering;
  std::vector<Leftover> leftovers;
  std::vector<PageCover> covers;
};

// A mark that is smaller either way is an icon, a rule or a symbol, and not a figure by itself.
inline constexpr double kLeastSide = 22;

inline cv::Rect2d Padded(const cv::Rect2d& box, double by) {
  return {box.x - by, box.y - by, box.width + 2 * by, box.height + 2 * by};
}

inline double Gap(const cv::Rect2d& a, const cv::Rect2d& b) {
  return std::max({a.x - b.br().x, b.x - a.br().x, a.y - b.br().y, b.y - a.br().y, 0.0});
}

inline bool Holds(const cv::Rect2d& outer, const cv::Rect2d& inner, double share = 0.5) {
  return (outer & inner).area() > share * inner.area();
}

inline double ShorterSide(const cv::Rect2d& box) { return std::min(box.width, box.height); }
inline double LongerSide(const cv::Rect2d& box) { return std::max(box.width, box.height); }

}  // namespace copymove
