// The filters and statistics that growth and the verdict are written in.
#pragma once

#include <algorithm>
#include <opencv2/core.hpp>
#include <span>
#include <vector>

#include "detector/image/filter_kernel.h"
#include "detector/image/wide_loops.h"

namespace copymove {

using Points = std::vector<cv::Point>;

// A plane of work(first(p), rest(p)...). All have one size.
template <class Work, class... Planes>
cv::Mat1f PerPixel(const Work& work, const cv::Mat1f& first, const Planes&... rest) {
  cv::Mat1f result(first.size());
  const auto row = [&work](float* __restrict out, int width, const auto* __restrict... in) {
    for (int x = 0; x < width; ++x) out[x] = work(in[x]...);
  };
  const bool is_one_run = (first.isContinuous() && ... && rest.isContinuous());
  const cv::Size runs =
      is_one_run ? cv::Size(result.size().area(), std::min(result.rows, 1)) : result.size();
  WithWideVectors([&] {
    for (int y = 0; y < runs.height; ++y) row(result[y], runs.width, first[y], rest[y]...);
  });
  return result;
}

inline cv::Mat1f Minus(const cv::Mat1f& a, const cv::Mat1f& b) {
  return PerPixel([](float x, float y) { return x - y; }, a, b);
}

inline cv::Mat1f Times(const cv::Mat1f& a, const cv::Mat1f& b) {
  return PerPixel([](float x, float y) { return x * y; }, a, b);
}

// The image must not be empty.
PlaneWindow WindowOf(const cv::Mat1f& image);

// Both read the pixels round a view of a larger plane, and repeat the edge of the plane itself.
cv::Mat1f Blur(const cv::Mat1f& image, double sigma);
cv::Mat1f LocalMean(const cv::Mat1f& image, int size);
// `out` takes the rows, with no gaps between them.
void BlurInto(const cv::Mat1f& image, double sigma, float* out);

inline cv::Mat1f Square(const cv::Mat1f& image) { return Times(image, image); }

// Detail from about 3 to 12 pixels in wavelength. It holds neither brightness nor shading, and
// survives resampling and compression, so this is what images are lined up on.
inline cv::Mat1f Texture(const cv::Mat1f& image) {
  return Minus(Blur(image, 0.8), LocalMean(image, 7));
}

// Detail at a contrast of about 1 within each window. Where it is nearly flat, it stays faint.
cv::Mat1f Evened(const cv::Mat1f& detail, int window);

std::vector<float> ValuesAt(const cv::Mat1f& image, const Points& points);

// An even sample of at most `limit` of a mask's pixels.
Points SamplePoints(const cv::Mat1b& mask, std::size_t limit);

// The value that this share of them lies below. 0 if there are none.
float Quantile(std::vector<float> values, double share);

// The places of the values from the least up. Equal ones keep their order.
std::vector<std::uint32_t> RisingOrder(std::span<const float> values);

// A stable sort by a float, for long lists.
template <class Item, class Key>
void SortBy(std::vector<Item>& items, const Key& key) {
  std::vector<float> keys(items.size());
  std::ranges::transform(items, keys.begin(), key);
  std::vector<Item> sorted;
  sorted.reserve(items.size());
  for (const std::uint32_t i : RisingOrder(keys)) sorted.push_back(std::move(items[i]));
  items = std::move(sorted);
}

// The mask without its rim, unless that would leave too little of it.
cv::Mat1b Interior(const cv::Mat1b& mask, int rim);

// The mask, widened by a square that reaches so many pixels each way.
cv::Mat1b Widened(const cv::Mat1b& mask, int by);

}  // namespace copymove
