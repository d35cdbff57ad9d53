#include "detector/scene.h"

#include <copymove/error.h>

#include <cmath>
#include <limits>
#include <mutex>
#include <opencv2/imgproc.hpp>

#include "detector/planes.h"

namespace copymove {
namespace {

// Samples that span less of their nominal range than this are stretched.
constexpr double kMinSpan = 0.25;

// Where the float pixels are fully transparent or not finite.
cv::Mat1b Unusable(const cv::Mat& pixels) {
  const float most = std::numeric_limits<float>::max();
  cv::Mat1b usable;
  cv::inRange(pixels, cv::Scalar(-most, -most, -most, std::numeric_limits<float>::min()),
              cv::Scalar::all(most), usable);
  return ~usable;
}

}  // namespace

Levels FindLevels(const cv::Mat& image) {
  if (image.depth() == CV_8U) return {};
  double low = std::numeric_limits<double>::max();
  double high = std::numeric_limits<double>::lowest();
  std::mutex mutex;
  ForEachBand(image.rows, [&](cv::Range rows) {
    cv::Mat pixels;
    image.rowRange(rows).convertTo(pixels, CV_32F);
    const cv::Mat1b usable = ~Unusable(pixels);
    if (cv::countNonZero(usable) == 0) return;
    cv::Mat channel;
    for (int c = 0; c < std::min(image.channels(), 3); ++c) {
      cv::extractChannel(pixels, channel, c);
      double least = 0;
      double most = 0;
      cv::minMaxLoc(channel, &least, &most, nullptr, nullptr, usable);
      const std::scoped_lock lock(mutex);
      low = std::min(low, least);
      high = std::max(high, most);
    }
  });
  if (high <= low) return {0, 0};
  const double nominal = std::exp2(std::ceil(std::log2(std::max(high, 1.0) + 1))) - 1;
  if (low >= 0 && high - low >= kMinSpan * nominal) return {255 / nominal, 0};
  return {255 / (high - low), -255 * low / (high - low)};
}

Scene MakeScene(const cv::Mat& image, const cv::Mat& ignore) {
  const int depth = image.depth();
  if (image.dims != 2 || image.channels() == 2 || image.channels() > 4 ||
      (depth != CV_8U && depth != CV_16U && depth != CV_32F && depth != CV_64F)) {
    throw InvalidArgument("the image is " + cv::typeToString(image.type()) +
                          ", but must be grey, BGR or BGRA, of 8 bits, 16 bits or float");
  }
  const Levels levels = FindLevels(image);
  const bool may_be_unusable = image.channels() == 4 || depth == CV_32F || depth == CV_64F;
  Scene scene{LargePlane<float>(image.size()), {}};
  if (may_be_unusable || !ignore.empty()) scene.ignored = cv::Mat1b::zeros(image.size());
  ForEachBand(image.rows, [&](cv::Range rows) {
    cv::Mat pixels;
    for (int y = rows.start; y < rows.end; ++y) {
      image.row(y).convertTo(pixels, CV_32F);
      cv::Mat grey = scene.grey.row(y);
      if (image.channels() == 1) {
        pixels.copyTo(grey);
      } else {
        cv::cvtColor(pixels, grey, cv::COLOR_BGR2GRAY);
      }
      if (depth != CV_8U) grey.convertTo(grey, CV_32F, levels.gain, levels.bias);
      if (scene.ignored.empty()) continue;
      cv::Mat ignored = scene.ignored.row(y);
      if (may_be_unusable) ignored.setTo(255, Unusable(pixels));
      if (!ignore.empty()) ignored.setTo(255, ignore.row(y));
      grey.setTo(0, ignored);
    }
  });
  return scene;
}

}  // namespace copymove
