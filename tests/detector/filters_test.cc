// The vector kernels of growth and the verdict, against plain versions.
#include "detector/image/filters.h"

#include <opencv2/imgproc.hpp>

#include "tests/support/scenes.h"
#include "tests/support/simd.h"

namespace copymove {
namespace {

TEST(Filters, AgreeWithOpenCvOnPlanesAndViews) {
  const cv::Mat1f plane = Photo({83, 47});
  OnEveryTarget([&] {
    for (const cv::Rect& window : {cv::Rect(0, 0, 83, 47), {1, 2, 40, 9}, {70, 40, 13, 7}, {5, 5, 1, 1}}) {
      cv::Mat1f expected;
      cv::GaussianBlur(plane, expected, {11, 11}, 2.2, 2.2, cv::BORDER_REPLICATE);
      EXPECT_LT(cv::norm(Blur(plane(window), 2.2), expected(window), cv::NORM_INF), 1e-3);
      cv::blur(plane, expected, {7, 7}, {-1, -1}, cv::BORDER_REPLICATE);
      EXPECT_LT(cv::norm(LocalMean(plane(window), 7), expected(window), cv::NORM_INF), 1e-3);
    }
  });
}

}  // namespace
}  // namespace copymove
