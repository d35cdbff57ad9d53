#include "detector/image/grey.h"

#include <copymove/error.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <opencv2/imgproc.hpp>
#include <vector>

#include "detector/image/filters.h"
#include "detector/image/planes.h"

namespace copymove {
namespace {

// Samples that span less of their nominal range than this are stretched.
constexpr double kMinSpan = 0.25;
// The share of samples at each end that may be strays, and how far past the rest, as a share of
// their span, a sample can lie without being one.
constexpr double kStrayShare = 0.001;
constexpr double kStrayReach = 1;
constexpr int kSampledPixels = 1 << 18;

// Where the float pixels are fully transparent or not finite.
cv::Mat1b Unusable(const cv::Mat& pixels) {
  const float most = std::numeric_limits<float>::max();
  cv::Mat1b usable;
  cv::inRange(pixels, cv::Scalar(-most, -most, -most, std::numeric_limits<float>::min()),
              cv::Scalar::all(most), usable);
  return ~usable;
}

// The colour samples of usable pixels, from an even choice of rows.
std::vector<float> SampleValues(const cv::Mat& image) {
  std::vector<float> values;
  const int channels = image.channels();
  const int step = std::max(1, static_cast<int>(image.total() / kSampledPixels));
  cv::Mat row;
  for (int y = 0; y < image.rows; y += std::min(step, image.rows / 64 + 1)) {
    image.row(y).convertTo(row, CV_32F);
    const cv::Mat1b unusable = Unusable(row);
    for (int x = 0; x < image.cols; ++x) {
      const float* pixel = row.ptr<float>(0, x);
      if (unusable(x) == 0) values.insert(values.end(), pixel, pixel + std::min(channels, 3));
    }
  }
  return values;
}

}  // namespace

Levels FindLevels(const cv::Mat& image) {
  if (image.depth() == CV_8U) return {};
  const std::vector<float> values = SampleValues(image);
  const double from = Quantile(values, kStrayShare);
  const double to = Quantile(values, 1 - kStrayShare);
  // A blank page with a few marks has nothing but strays.
  const double reach = to > from ? kStrayReach * (to - from) : HUGE_VAL;
  double low = from;
  double high = to;
  for (const double value : values) {
    if (value < from - reach || value > to + reach) continue;
    low = std::min(low, value);
    high = std::max(high, value);
  }
  if (high <= low) return {0, 0};
  const double nominal = std::exp2(std::ceil(std::log2(std::max(high, 1.0) + 1))) - 1;
  if (low >= 0 && high - low >= kMinSpan * nominal) return {255 / nominal, 0};
  return {255 / (high - low), -255 * low / (high - low)};
}

Grey MakeGrey(const cv::Mat& image, const cv::Mat& ignore) {
  const int depth = image.depth();
  if (image.dims != 2 || image.channels() == 2 || image.channels() > 4 ||
      (depth != CV_8U && depth != CV_16U && depth != CV_32F && depth != CV_64F)) {
    throw InvalidArgument("the image is " + cv::typeToString(image.type()) +
                          ", but must be grey, BGR or BGRA, of 8 bits, 16 bits or float");
  }
  const Levels levels = FindLevels(image);
  const bool may_be_unusable = image.channels() == 4 || depth == CV_32F || depth == CV_64F;
  Grey result{LargePlane<float>(image.size()), {}, levels};
  if (may_be_unusable || !ignore.empty()) result.ignored = cv::Mat1b::zeros(image.size());
  ForEachBand(image.rows, [&](cv::Range rows) {
    cv::Mat pixels;
    for (int y = rows.start; y < rows.end; ++y) {
      image.row(y).convertTo(pixels, CV_32F);
      cv::Mat grey = result.values.row(y);
      if (image.channels() == 1) {
        pixels.copyTo(grey);
      } else {
        cv::cvtColor(pixels, grey, cv::COLOR_BGR2GRAY);
      }
      if (depth != CV_8U) {
        grey.convertTo(grey, CV_32F, levels.gain, levels.bias);
        cv::max(grey, 0, grey);
        cv::min(grey, 255, grey);
      }
      if (result.ignored.empty()) continue;
      cv::Mat ignored = result.ignored.row(y);
      if (may_be_unusable) ignored.setTo(255, Unusable(pixels));
      if (!ignore.empty()) ignored.setTo(255, ignore.row(y));
      grey.setTo(0, ignored);
    }
  });
  if (!result.ignored.empty() && cv::countNonZero(result.ignored) == 0) result.ignored.release();
  return result;
}

cv::Mat3b ColourOf(const cv::Mat& image, const Levels& levels) {
  if (image.channels() == 1) return {};
  if (image.type() == CV_8UC3) return image;
  cv::Mat3b colour(image.size());
  ForEachBand(image.rows, [&](cv::Range rows) {
    cv::Mat bytes;
    image.rowRange(rows).convertTo(bytes, CV_8U, levels.gain, levels.bias);
    cv::Mat band = colour.rowRange(rows);
    cv::cvtColor(bytes, band, cv::COLOR_BGRA2BGR);
  });
  return colour;
}

}  // namespace copymove
