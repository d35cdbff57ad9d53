// The vector kernels of growth and the verdict, against plain versions.
#include "detector/image/filters.h"

#include <opencv2/imgproc.hpp>

#include "detector/geometry/warp.h"
#include "detector/growth/alignment_kernel.h"
#include "tests/support/scenes.h"
#include "tests/support/simd.h"

namespace copymove {
namespace {

// Bilinear, at a point short of the last row and column.
float Interpolate(const cv::Mat1f& image, cv::Point2f p) {
  const cv::Point corner(static_cast<int>(p.x), static_cast<int>(p.y));
  const cv::Point2f part = p - cv::Point2f(corner);
  const auto along = [&](int y) {
    return std::lerp(image(y, corner.x), image(y, corner.x + 1), part.x);
  };
  return std::lerp(along(corner.y), along(corner.y + 1), part.y);
}

TEST(Filters, AgreeWithOpenCvOnPlanesAndViews) {
  const cv::Mat1f plane = Photo({83, 47});
  OnEveryTarget([&] {
    for (const cv::Rect& window :
         {cv::Rect(0, 0, 83, 47), {1, 2, 40, 9}, {70, 40, 13, 7}, {5, 5, 1, 1}, {80, 0, 3, 46}}) {
      cv::Mat1f expected;
      cv::GaussianBlur(plane, expected, {11, 11}, 2.2, 2.2, cv::BORDER_REPLICATE);
      EXPECT_LT(cv::norm(Blur(plane(window), 2.2), expected(window), cv::NORM_INF), 1e-3);
      for (const int radius : {2, 3, 4, 6, 7, 8, 9, 12}) {
        const double sigma = radius / 2.0;
        cv::GaussianBlur(plane, expected, {2 * radius + 1, 2 * radius + 1}, sigma, sigma,
                         cv::BORDER_REPLICATE);
        EXPECT_LT(cv::norm(Blur(plane(window), sigma), expected(window), cv::NORM_INF), 1e-3);
      }
      for (const int size : {1, 3, 7, 9, 15, 25, 91}) {
        cv::blur(plane, expected, {size, size}, {-1, -1}, cv::BORDER_REPLICATE);
        EXPECT_LT(cv::norm(LocalMean(plane(window), size), expected(window), cv::NORM_INF), 1e-3);
      }
    }
  });
}

TEST(Quantile, AgreesWithSorting) {
  cv::RNG random(1);
  for (int round = 0; round < 200; ++round) {
    std::vector<float> values(random.uniform(1, 900));
    for (float& value : values) value = static_cast<float>(random.uniform(0, 1 + round * round));
    const double share = round % 11 / 10.0;
    const float found = Quantile(values, share);
    std::ranges::sort(values);
    ASSERT_EQ(found, values[cvRound(share * static_cast<double>(values.size() - 1))]);
  }
}

TEST(SortBy, AgreesWithAStableSort) {
  cv::RNG random(1);
  std::vector<cv::Point2f> items = {{0.0F, -1}, {-0.0F, -2}, {HUGE_VALF, -3}, {-1e-30F, -4}};
  for (int i = 0; i < 900; ++i) items.emplace_back(random.uniform(-200, 200) / 7.0, i);
  std::vector<cv::Point2f> expected = items;
  std::ranges::stable_sort(expected, {}, &cv::Point2f::x);
  SortBy(items, [](cv::Point2f item) { return item.x; });
  EXPECT_EQ(items, expected);
}

TEST(SamplePoints, AreSetPixelsEachOnce) {
  const cv::Mat1b mask = (Photo({83, 47}) > 128)(cv::Rect(3, 2, 70, 41));
  for (const std::size_t limit : {1, 100, 900, 5000}) {
    const Points points = SamplePoints(mask, limit);
    EXPECT_EQ(points.size(), std::min<std::size_t>(limit, cv::countNonZero(mask)));
    cv::Mat1b left = mask.clone();
    for (const cv::Point point : points) ASSERT_NE(std::exchange(left(point), 0), 0);
  }
}

TEST(PerPixel, GivesTheBitsOfAPlainLoop) {
  const cv::Mat1f plane = Blur(Photo({83, 47}), 1);
  const auto work = [](float a, float b) { return std::sqrt(a) / (1 + b); };
  for (const cv::Rect& window : {cv::Rect(0, 0, 83, 47), {1, 2, 41, 9}}) {
    const cv::Mat1f view = plane(window);
    const cv::Mat1f fast = PerPixel(work, view, Square(view));
    for (int i = 0; i < window.area(); ++i) {
      const cv::Point p(i % window.width, i / window.width);
      const volatile float square = view(p) * view(p);  // Not to be fused with the sum.
      ASSERT_EQ(fast(p), work(view(p), square));
    }
  }
}

TEST(Resample, OfAMaskAgreesWithOpenCv) {
  const cv::Mat1b mask = cv::Mat1b(Blur(Photo({83, 47}), 2) > 128)(cv::Rect(3, 2, 70, 41)).clone();
  for (const int way : {cv::INTER_NEAREST, cv::INTER_LINEAR}) {
    for (const cv::Matx23d& map :
         {cv::Matx23d(0.9, 0.3, -9.2, -0.3, 1.1, 4.7), {-0.45, 0, 60.3, 0, 0.45, -3.1}}) {
      cv::Mat1b expected;
      cv::warpAffine(mask, expected, map, {150, 100}, way | cv::WARP_INVERSE_MAP);
      const cv::Mat found = Resample(mask, map, expected.size(), way, cv::BORDER_CONSTANT);
      EXPECT_GT(cv::countNonZero(expected), 300);
      EXPECT_EQ(cv::norm(found, expected, cv::NORM_INF), 0);
    }
  }
}

TEST(Resample, OfAFewRowsIsAsOfThemAll) {
  const cv::Mat1f plane = Photo({83, 147});
  OnEveryTarget([&] {
    for (const double down : {-20.0, 3.3, 70.6, 140.2, 200.0}) {
      cv::Matx33d warp(0.9, 0.3, 5.2, -0.3, 0.9, down, 0, 0, 1);
      const cv::Mat few = Resample(plane, warp, {30, 9}, cv::INTER_CUBIC, cv::BORDER_REPLICATE);
      warp(2, 0) = 1e-30;  // No longer affine, though no place moves.
      EXPECT_EQ(
          cv::norm(few, Resample(plane, warp, few.size(), cv::INTER_CUBIC, cv::BORDER_REPLICATE)),
          0);
    }
  });
}

TEST(Resample, AgreesWithOpenCv) {
  const cv::Mat1f plane = Blur(Photo({83, 47}), 1);
  const cv::Mat1f window = plane(cv::Rect(3, 2, 70, 41));
  const cv::Matx33d warp(0.9, 0.3, -9.2, -0.3, 1.1, 4.7, 1e-3, -2e-3, 1);
  cv::Mat1f expected;
  cv::warpPerspective(window.clone(), expected, warp, {77, 50},
                      cv::INTER_CUBIC | cv::WARP_INVERSE_MAP, cv::BORDER_REPLICATE);
  // OpenCV rounds places to a 32nd of a pixel.
  OnEveryTarget([&] {
    EXPECT_LT(
        cv::norm(Resample(window, warp, expected.size(), cv::INTER_CUBIC, cv::BORDER_REPLICATE),
                 expected, cv::NORM_INF),
        0.5);
  });
}

TEST(AlignmentKernels, AgreeWithPlainSums) {
  using Table = SampleTable;
  const cv::Mat1f target = Texture(Photo({60, 50}));
  const cv::Matx33f warp(1, 0.2F, 30, -0.2F, 1, 25, 1e-3F, 0, 1);
  const StepTerms terms{8, 0.8F, 0.05F, 0.01F};
  cv::RNG random(1);
  constexpr int kCount = 151;
  Table table(kCount);
  cv::Vec3d products;
  cv::Matx<double, 8, 9> expected;
  for (int i = 0; i < kCount; ++i) {
    for (const Table::Column column :
         {Table::kX, Table::kY, Table::kGradientX, Table::kGradientY, Table::kValue})
      table[column][i] = random.uniform(-30.0F, 30.0F);
    table[Table::kIsSample][i] = 1;
    const cv::Point2d at(table[Table::kX][i], table[Table::kY][i]);
    const cv::Point2d g(table[Table::kGradientX][i], table[Table::kGradientY][i]);
    if (!cv::Rect2d(0, 0, target.cols - 1, target.rows - 1).contains(Apply(cv::Matx33d(warp), at)))
      continue;
    const double match = Interpolate(target, Apply(cv::Matx33d(warp), at));
    const double value = table[Table::kValue][i];
    products += cv::Vec3d(value * match, match * match, 1);
    const double error = terms.gain * match - value;
    const cv::Point2d p = at * terms.per_radius;
    const cv::Vec<double, 9> change(g.x * p.x, g.x * p.y, g.x, g.y * p.x, g.y * p.y, g.y,
                                    -g.dot(p) * p.x, -g.dot(p) * p.y, error);
    expected +=
        change.get_minor<8, 1>(0, 0) * change.t() * (1 / (1 + terms.tolerance * error * error));
  }
  OnEveryTarget([&] {
    const MatchSums sums = ReadMatches(table, WindowOf(target), warp.val);
    EXPECT_LT(cv::norm(cv::Vec3d(sums.value_match, sums.match_match, sums.count) - products), 0.1);
    const Equations equations = SumEquations(table, terms);
    for (int row = 0; row < 8; ++row) {
      for (int column = 0; column < 9; ++column)
        EXPECT_NEAR(equations[row][column],
                    column <= row || column == 8 ? expected(row, column) : 0, 0.2);
    }
  });
}

}  // namespace
}  // namespace copymove
