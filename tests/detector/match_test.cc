// Two images.
#include <gtest/gtest.h>

#include <opencv2/imgproc.hpp>

#include "detector/geometry/warp.h"
#include "tests/support/scenes.h"

namespace copymove {
namespace {

cv::Mat1b Spliced(const cv::Mat1b& donor, const Paste& paste) {
  cv::Mat1b host = Photo(kSize, 50);
  cv::Mat1b where = cv::Mat1b::zeros(kSize);
  cv::circle(where, paste.to, cvRound(paste.radius * paste.scale), 255, cv::FILLED);
  Forgery(donor).Add(paste).image.copyTo(host, where);
  return AfterJpeg(host, 85);
}

TEST(Match, FindsASplicedPieceFromTheFirstImageToTheSecond) {
  const cv::Mat1b donor = Photo(kSize);
  for (const Paste& paste :
       {Paste{}, {.radius = 70, .scale = 0.6}, {.degrees = 50, .scale = 1.7, .mirrored = true}}) {
    const Matches matches = Match(donor, Spliced(donor, paste));
    ASSERT_EQ(matches.clones.size(), 1U);
    EXPECT_LT(Disagreement(matches.clones[0].affine, paste.Map(), matches.clones[0].a.box), 1);
    EXPECT_EQ(matches.first_mask.at<std::uint8_t>(paste.from), 255);
    EXPECT_EQ(matches.second_mask.at<std::uint8_t>(paste.from), 0);
  }
}

TEST(Match, TakesEqualImagesUnrelatedOnesAndOtherSizes) {
  const cv::Mat1b photo = Photo(kSize);
  EXPECT_GT(cv::mean(Match(photo, photo).second_mask)[0], 250);
  EXPECT_TRUE(Match(photo, Photo({40, 500}, 2)).clones.empty());
  EXPECT_THROW(Match(photo, {}), InvalidArgument);
  EXPECT_THROW(Match(photo, photo, {Preset::kPaper}), InvalidArgument);
}

}  // namespace
}  // namespace copymove
