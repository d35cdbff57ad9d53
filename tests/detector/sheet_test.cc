#include "detector/search/sheet.h"

#include <gtest/gtest.h>

#include <numeric>

#include "detector/image/scene.h"

namespace copymove {
namespace {

TEST(Sheet, ShowsEachPhotographedPixelOnceAndKnowsItsPlace) {
  cv::Mat1f numbers(300, 400);
  std::iota(numbers[0], numbers[0] + numbers.total(), 1000.0F);
  cv::RNG random(1);
  for (int round = 0; round < 20; ++round) {
    Scene scene{{{numbers}}};
    for (int i = 0; i < 6; ++i) {
      const cv::Rect box(random.uniform(0, 340), random.uniform(0, 260), random.uniform(20, 60),
                         random.uniform(10, 40));
      scene.panels.push_back({box, static_cast<PanelKind>(i % 4)});
    }
    const Sheet sheet(scene, 0, true);
    const cv::Mat1f packed = sheet.Pack(numbers);
    EXPECT_LT(2 * packed.total(), numbers.total());
    EXPECT_LT(Sheet(scene, 0, false).Pack(numbers).total(), packed.total());
    cv::Mat1b shown = cv::Mat1b::zeros(numbers.size());
    for (int at = 0; at < static_cast<int>(packed.total()); ++at) {
      const cv::Point point(at % packed.cols, at / packed.cols);
      const cv::Point place = point + sheet.ShiftAt(point);
      if (!cv::Rect({}, numbers.size()).contains(place)) continue;
      ASSERT_EQ(packed(point), numbers(place));
      ASSERT_EQ(++shown(place), 1);
    }
    for (const Panel& panel : scene.panels) {
      if (!IsPhotographed(panel)) continue;
      EXPECT_EQ(cv::countNonZero(shown(panel.box)), panel.box.area());
    }
  }
}

}  // namespace
}  // namespace copymove
