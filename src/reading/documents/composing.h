// Putting a figure together from the pictures that an Office file or a metafile places.
#pragma once

#include <span>

#include "detector/geometry/warp.h"
#include "src/reading/pictures.h"

namespace copymove {

struct Placed {
  cv::Mat pixels;
  Warp map;  // From the unit square, with the picture's top left at 0, to the sheet.
};

// The box around the unit square, once it is mapped.
cv::Rect2d BoundsOf(const Warp& m);

// The part of a picture that lies in this box of the unit square.
Placed Cropped(const Placed& placed, const cv::Rect2d& part);

// Later ones lie on top, on white. One that lies level keeps its own pixels, and several get the
// resolution of the sharpest. `frame` is the box of the sheet to show, or else all that is placed.
// Calls options.admit once.
Picture Compose(std::span<const Placed> all, const ReadOptions& options, cv::Rect2d frame = {});

// One picture alone, on white, in a box of a sheet whose unit is the pixel.
cv::Mat3b DrawnIn(const Placed& placed, const cv::Rect& box);

// Keeps only the pieces that are pictures of their own, and not tiles of a larger one.
void DropTiles(Picture& picture);

// The nearest of EXIF's eight orientations to a map from a picture to its sheet.
int OrientationOf(const Warp& map);

}  // namespace copymove
