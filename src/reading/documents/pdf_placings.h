// Where a PDF's pages paint their images, and how opaquely. It does not tell what can be seen.
#pragma once

#include <opencv2/core/types.hpp>
#include <qpdf/QPDFObjectHandle.hh>
#include <set>
#include <vector>

#include "detector/geometry/warp.h"

namespace copymove {

struct Placing {
  enum class Kind {
    kImage,
    kDrawing,      // A large form with no images in it.
    kMask,         // A soft mask, through which the page paints.
    kMissing,      // An object that the page names, and the file lacks.
    kClippedAway,  // An image of which nothing shows. Its box is that of all of it.
  };

  Kind kind = Kind::kImage;
  QPDFObjectHandle object;
  cv::Rect2d box;               // As in ShownPage, and within its clip.
  double resolution = 0;        // As in Piece.
  double opacity = 1;           // With which it is painted, whatever masks it has of its own.
  bool is_blended = false;      // Whether a soft mask or a blend mode lets the page show through.
  QPDFObjectHandle mask_image;  // What a soft mask is made of, if it is an image.
  Warp map;                     // Of an image: as in PageCover.
};

struct PagePlacings {
  cv::Size2d size;
  std::vector<Placing> placings;  // In the order of painting.
};

struct Placings {
  std::vector<PagePlacings> pages;
  std::set<QPDFObjGen> mask_images;  // Those that soft masks are made of.
};

// Inline images become objects of the document. Throws OverLimit or CorruptData.
Placings FindPlacings(QPDF& pdf);

}  // namespace copymove
