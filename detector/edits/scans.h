// Looking for a blot in uncropped scans, whose membranes, ladders and dark borders the search for
// reused strips does not expect.
#pragma once

#include "detector/blots/strip.h"
#include "detector/image/scene.h"

namespace copymove {

// A place where an original may show a panel.
struct OriginalLead {
  std::size_t image;
  Warp map;         // From the figure to the original.
  double evidence;  // As in Clone.
};

// Slices of an original: light and dark, level and upright.
class SlicedScan {
 public:
  SlicedScan() = default;
  SlicedScan(std::size_t image, const cv::Mat3b& pixels, const std::vector<Panel>& panels);

  [[nodiscard]] std::vector<OriginalLead> LeadsFor(const Strip& strip) const;

 private:
  void Slice(const cv::Mat1b& grey, const Warp& to_image);

  std::size_t image_ = 0;
  std::vector<Strip> slices_;
  std::vector<Warp> to_image_;
};

}  // namespace copymove
