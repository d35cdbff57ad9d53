#include "src/report/pictures.h"

#include <algorithm>
#include <array>
#include <cstdio>
#include <opencv2/imgproc.hpp>

#include "detector/image/grey.h"
#include "detector/image/planes.h"
#include "src/reading/codecs/encoders.h"

namespace copymove {
namespace {

// Okabe and Ito's colours, which colour-blind readers can tell apart, as RGB.
constexpr std::array<int, 7> kColours = {0xE69F00, 0x56B4E9, 0xF0E442, 0xCC79A7,
                                         0x009E73, 0xD55E00, 0x0072B2};
// For pixels of the mask whose pair was not listed.
constexpr int kUnlisted = 255;
constexpr double kTint = 0.45;
constexpr int kTransparentGrey = 200;

cv::Mat1b GroupLabels(const Result& result) {
  cv::Mat1b labels = result.mask.clone();
  for (auto clone = result.clones.rbegin(); clone != result.clones.rend(); ++clone) {
    for (const Region& side : {clone->a, clone->b}) {
      labels(side.box).setTo(std::min(clone->group, kUnlisted), side.mask & result.mask(side.box));
    }
  }
  return labels;
}

}  // namespace

cv::Vec3b GroupColour(int group) {
  if (group >= kUnlisted) return {255, 255, 255};
  const int rgb = kColours[(group - 1) % kColours.size()];
  const cv::Vec3d colour(rgb & 0xFF, rgb >> 8 & 0xFF, rgb >> 16);
  // Later rounds of the same hues take scattered shades.
  constexpr int kShades = 37;
  const int round = (group - 1) / static_cast<int>(kColours.size());
  return colour * (1 - 0.6 * (round * 23 % kShades) / kShades);
}

std::string CssColour(cv::Vec3b bgr) {
  std::array<char, 8> text{};
  std::snprintf(text.data(), text.size(), "#%02x%02x%02x", bgr[2], bgr[1], bgr[0]);
  return text.data();
}

cv::Point Centre(const Region& region) { return (region.box.tl() + region.box.br()) / 2; }

cv::Mat3b Viewable(const cv::Mat& image, const Levels& levels) {
  cv::Mat3b photo = ColourOf(image, levels);
  if (image.channels() == 1) {
    cv::Mat1b grey;
    image.convertTo(grey, CV_8U, levels.gain, levels.bias);
    cv::cvtColor(grey, photo, cv::COLOR_GRAY2BGR);
  } else if (image.channels() == 4) {
    cv::Mat alpha;
    cv::extractChannel(image, alpha, 3);
    photo.setTo(cv::Scalar::all(kTransparentGrey), alpha == 0);
  }
  return photo;
}

cv::Mat3b Shrunk(const cv::Mat3b& image, int side) {
  // By a whole factor, which is several times as fast as any other.
  const int factor = (std::max(image.cols, image.rows) + side - 1) / side;
  if (factor <= 1) return image;
  const cv::Size size(std::max(1, image.cols / factor), std::max(1, image.rows / factor));
  cv::Mat3b small;
  cv::resize(image(cv::Rect({}, size * factor) & cv::Rect({}, image.size())), small, size, 0, 0,
             cv::INTER_AREA);
  return small;
}

std::string ClonesPng(const Result& result) {
  std::vector<cv::Vec3b> palette(1);
  for (int group = 1; group <= kUnlisted; ++group) palette.push_back(GroupColour(group));
  return EncodeMaskPng(GroupLabels(result), palette);
}

cv::Mat1b ScoreLabels(const cv::Mat1b& mask, const cv::Mat1b& truth) {
  const cv::Mat1b copied = truth == 255;
  return (copied & 1) | (mask & (copied | (truth == 0)) & 2);
}

cv::Mat3b OverlayPicture(const cv::Mat3b& photo, const Result& result) {
  cv::Mat3b picture = photo.clone();
  if (result.clones.empty()) return picture;
  cv::Mat1b labels = GroupLabels(result);
  if (labels.size() != photo.size())
    cv::resize(labels, labels, photo.size(), 0, 0, cv::INTER_NEAREST);
  ForEachBand(picture.rows, [&](cv::Range rows) {
    for (int y = rows.start; y < rows.end; ++y) {
      for (int x = 0; x < picture.cols; ++x) {
        if (const int group = labels(y, x); group != 0) {
          picture(y, x) = picture(y, x) * (1 - kTint) + GroupColour(group) * kTint;
        }
      }
    }
  });

  const double scale = static_cast<double>(photo.cols) / result.mask.cols;
  const int width = 1 + std::max(photo.cols, photo.rows) / 700;
  for (const Clone& clone : result.clones) {
    const std::array<cv::Point, 2> ends = {Centre(clone.a) * scale, Centre(clone.b) * scale};
    for (const auto& [colour, thickness] :
         {std::pair{cv::Vec3b(), width + 2}, {GroupColour(clone.group), width}}) {
      cv::line(picture, ends[0], ends[1], colour, thickness, cv::LINE_AA);
      for (const cv::Point end : ends) {
        cv::putText(picture, std::to_string(clone.group), end + cv::Point(3, -3) * width,
                    cv::FONT_HERSHEY_SIMPLEX, 0.45 * width, colour, thickness, cv::LINE_AA);
      }
    }
  }
  return picture;
}

}  // namespace copymove
