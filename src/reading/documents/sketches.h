// From two sketches of a page to its pieces and its vector art. In the one each image is a colour
// that numbers it, and in the other a ramp that says which of its points lies where. What differs
// between the two is image, so clips, layers, patterns and stamps need no reading here.
#pragma once

#include <opencv2/core.hpp>
#include <qpdf/QPDFObjGen.hh>

#include "src/reading/documents/page.h"

namespace copymove {

struct StoredImage {
  QPDFObjGen object;  // Of number 0 if the image lies within a page's drawing.
  cv::Size size;
  std::size_t content;  // As in Piece.
  bool is_lossy;        // Whether it is JPEG 2000.
};

// Whether a pixel of the one sketch, and the same of the other, show one image and nothing else.
bool IsPureImage(const cv::Vec3b& numbered, const cv::Vec3b& ramp);

// What stands in for an image, in RGB as the sketches are.
cv::Mat3b NumberPicture(int number);
cv::Mat3b RampPicture();

// The page has its text already. `resolution` is that of the sketches.
void ReadSketches(const cv::Mat3b& numbered, const cv::Mat3b& ramp,
                  const std::vector<StoredImage>& images, double resolution, ShownPage& page);

// The boxes and ovals that hide part of an image, which the page paints as `whole` under the map.
std::vector<PageCover> CoversOf(const Piece& whole, const cv::Matx33d& map,
                                const cv::Mat3b& numbered, const cv::Mat3b& ramp,
                                double resolution);

}  // namespace copymove
