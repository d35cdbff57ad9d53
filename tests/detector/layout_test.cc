// Panels and their kinds.
#include "detector/layout/layout.h"

#include <opencv2/imgproc.hpp>

#include "detector/image/scene.h"
#include "detector/layout/convolution_kernel.h"
#include "tests/support/figures.h"
#include "tests/support/scenes.h"
#include "tests/support/simd.h"

namespace copymove {
namespace {

TEST(Convolution, AgreesWithAPlainSum) {
  constexpr int kInputs = 4;
  constexpr int kOutputs = 32;
  constexpr int kWidth = 5 * kConvolutionRun;
  cv::Mat1f in(3, (2 * kWidth + 2) * kInputs);
  cv::Mat1f weights(9 * kInputs + 1, kOutputs);
  cv::RNG random(1);
  for (cv::Mat1f* values : {&in, &weights}) random.fill(*values, cv::RNG::NORMAL, 0, 1);
  // Bare page, whose windows repeat, with a speck in the last row.
  in.colRange(5 * kInputs, 70 * kInputs) = 0.5;
  in(2, 33 * kInputs + 1) = 2;
  for (const int stride : {1, 2}) {
    cv::Mat1f plain(kWidth, kOutputs);
    for (int i = 0; i < kWidth * kOutputs; ++i) {
      float sum = weights(9 * kInputs, i % kOutputs);
      for (int tap = 0; tap < 9 * kInputs; ++tap)
        sum += weights(tap, i % kOutputs) *
               in(tap / (3 * kInputs), i / kOutputs * stride * kInputs + tap % (3 * kInputs));
      plain(i) = std::max(sum, 0.0F);
    }
    OnEveryTarget([&] {
      cv::Mat1f out(plain.size());
      ConvolveRow({3, stride, kInputs, kOutputs, weights[0], weights[9 * kInputs], 0}, in[0],
                  in.cols, kWidth, out[0]);
      EXPECT_LT(cv::norm(out, plain, cv::NORM_INF), 1e-4);
    });
  }
}

TEST(Layout, APhotoIsOnePanel) {
  const cv::Mat1b photo = Photo({384, 288});
  const std::vector<Panel> panels = MakeScene(photo, {}, false).panels;
  ASSERT_EQ(panels.size(), 1U);
  EXPECT_EQ(panels[0].box, cv::Rect({}, photo.size()));
  EXPECT_EQ(panels[0].kind, PanelKind::kPhoto);
}

TEST(Layout, PanelsAreFoundOnWhiteGreyAndBlack) {
  for (const int ground : {255, 215, 0}) {
    cv::Mat1b page(400, 480, static_cast<uchar>(ground));
    const auto box = [](int i) {
      return cv::Rect(30 + 216 * (i % 2), 30 + 170 * (i / 2), 200, 150);
    };
    for (int i = 0; i < 4; ++i) Photo(box(i).size(), i + 1).copyTo(page(box(i)));
    std::vector<Panel> panels = MakeScene(AfterJpeg(page, 90), {}, false).panels;
    std::erase_if(panels, std::not_fn(IsPhotographed));
    EXPECT_EQ(panels.size(), 4U) << ground;
    for (const Panel& panel : panels) {
      const cv::Rect own = box((panel.box.x > 200 ? 1 : 0) + (panel.box.y > 150 ? 2 : 0));
      EXPECT_GT((panel.box & own).area(), 0.92 * (panel.box | own).area()) << panel.box << ground;
    }
  }
}

std::ptrdiff_t CountPhotosAt(const cv::Mat& page, const std::vector<cv::Rect>& boxes) {
  const std::vector<Panel> panels = MakeScene(page, {}, false).panels;
  return std::ranges::count_if(boxes, [&](const cv::Rect& box) {
    return std::ranges::any_of(panels, [&](const Panel& panel) {
      return IsPhotographed(panel) && (panel.box & box).area() > 0.8 * (panel.box | box).area();
    });
  });
}

TEST(Layout, PanelsThatAbutAndFillTheirFileAreToldApart) {
  cv::Mat1b page(300, 600);
  std::vector<cv::Rect> boxes;
  for (int i = 0; i < 6; ++i) {
    const cv::Rect& box = boxes.emplace_back(200 * (i % 3), 150 * (i / 3), 200, 150);
    page(box) = 0.6 * Photo(box.size(), i + 1) + 90 * (i % 2);
  }
  EXPECT_EQ(CountPhotosAt(page, boxes), 6);
}

TEST(Layout, NearlyBlackPanelsPaleCellsAndRoundWellsAreSearched) {
  cv::Mat1b black = cv::Mat1b::zeros(kGridPanel);
  Cells({40, 30}, 1).copyTo(black(cv::Rect(20, 20, 40, 30)));
  cv::Mat3b pale = cv::Scalar::all(255) - Stained(Cells(kGridPanel, 2) - 16, {0.3, 1.3, 0.5});
  cv::rectangle(pale, {{}, kGridPanel}, {});
  cv::Mat1b disc = cv::Mat1b::zeros(kGridPanel);
  cv::circle(disc, {80, 60}, 56, 255, cv::FILLED);
  cv::Mat3b well(kGridPanel, cv::Vec3b::all(255));
  cv::Mat3b(pale * 0.85).copyTo(well, disc);
  const cv::Rect round = cv::Rect(24, 4, 113, 113) + GridBox(0, 2).tl();
  EXPECT_EQ(CountPhotosAt(GridOf({{black, pale, well}}), {GridBox(0, 0), GridBox(0, 1), round}), 3);
}

TEST(Layout, StoredPiecesGiveExactPanels) {
  cv::Mat1b page(220, 460, 255);
  const std::vector<cv::Rect> pieces = {{21, 33, 199, 151}, {220, 33, 203, 151}};
  for (const cv::Rect& piece : pieces) Photo(piece.size(), piece.x).copyTo(page(piece));
  const std::vector<Panel> panels = MakeScene(page, {}, false, {.pieces = pieces}).panels;
  ASSERT_EQ(panels.size(), 2U);
  for (int i = 0; i < 2; ++i) EXPECT_EQ(panels[i].box, pieces[i]);
}

TEST(Layout, AShadedDrawingShownTwiceIsNoFinding) {
  cv::Mat3b page(300, 520, cv::Vec3b::all(255));
  for (const int left : {50, 300}) {
    cv::RNG random(3);
    for (int ball = 0; ball < 24; ++ball) {
      const cv::Point centre(left + random.uniform(0, 170), random.uniform(50, 250));
      const cv::Scalar colour = ball % 3 == 0 ? cv::Scalar(40, 40, 230) : cv::Scalar(230, 140, 40);
      for (int radius = 20; radius > 0; --radius)
        cv::circle(page, centre - cv::Point(1, 1) * ((20 - radius) / 3), radius,
                   colour * 0.6 + cv::Scalar::all(7 * (20 - radius)), cv::FILLED, cv::LINE_AA);
    }
  }
  const Result result = Detect(page);
  EXPECT_TRUE(result.clones.empty());
  EXPECT_GT(std::ranges::count(result.panels, PanelKind::kDrawing, &Panel::kind), 0);
}

}  // namespace
}  // namespace copymove
