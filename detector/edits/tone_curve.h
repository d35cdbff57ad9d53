// The tone curve that takes one version of a picture to another.
#pragma once

#include "detector/image/filters.h"

namespace copymove {

// It only rises, or only falls. A minority of points that follow no curve does it no harm.
class ToneCurve {
 public:
  ToneCurve(const cv::Mat1f& from, const cv::Mat1f& to, const Points& points);

  [[nodiscard]] cv::Mat1f Of(const cv::Mat1f& plane) const;

 private:
  std::vector<cv::Point2f> knots_;  // From left to right.
};

}  // namespace copymove
