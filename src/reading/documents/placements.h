// Where a PDF's pages show stored images, and which of those make one picture.
#pragma once

#include <cstddef>
#include <opencv2/core/types.hpp>
#include <vector>

namespace copymove {

struct Placement {
  std::size_t image = 0;  // Equal for equal stored images.
  int page = 0;
  cv::Rect2d box;       // As shares of the page's width and height, from its top left.
  cv::Size pixels;      // As shown.
  int orientation = 1;  // As in EXIF: what takes the stored image to the one shown.
};

struct Mosaic {
  struct Piece {
    Placement placement;
    cv::Point at;  // In the mosaic's pixels.
  };

  std::vector<Piece> pieces;
  cv::Rect2d box;
  cv::Size pixels;
};

// Takes out logos and other furniture: what lies in a page's head or foot, is as small as an icon,
// or recurs in one place from page to page. Returns the page of each.
std::vector<int> RemoveFurniture(std::vector<Mosaic>& mosaics);

// Joins the strips and tiles of one page: images of one resolution that share a whole edge.
std::vector<Mosaic> JoinStrips(const std::vector<Placement>& placements);

}  // namespace copymove
