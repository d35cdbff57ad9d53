#include "src/reading/documents/composing.h"

#include <algorithm>
#include <cmath>
#include <opencv2/imgproc.hpp>

#include "detector/image/grey.h"
#include "src/reading/codecs/decoder.h"

namespace copymove {
namespace {

// No figure is put together with more pixels.
constexpr double kMostComposedPixels = 24e6;
// A piece that is less than this share of the largest does not set the resolution.
constexpr double kMinorPiece = 0.1;
// In pixels: tiles meet within this, and their seam is looked at from this far to each side.
constexpr int kSeam = 3;
// In grey levels: two pictures differ across their seam by this, and by twice what they do beside
// it.
constexpr double kStep = 6;

bool IsLevel(const Warp& m) {
  return std::abs(m(0, 0) * m(1, 0)) + std::abs(m(0, 1) * m(1, 1)) < 1e-3 * BoundsOf(m).area();
}

cv::Mat4b WithAlpha(const cv::Mat& pixels) {
  const Levels levels = FindLevels(pixels);
  cv::Mat bytes;
  pixels.convertTo(bytes, CV_8U, levels.gain, levels.bias);
  if (bytes.channels() < 4)
    cv::cvtColor(bytes, bytes, bytes.channels() == 1 ? cv::COLOR_GRAY2BGRA : cv::COLOR_BGR2BGRA);
  return bytes;
}

// `map` takes the unit square to the sheet's pixels, counted from their corners.
void Draw(const cv::Mat& pixels, const Warp& map, cv::Mat3b& sheet) {
  const cv::Rect box = cv::Rect(BoundsOf(map) & cv::Rect2d({}, cv::Size2d(sheet.size()))) &
                       cv::Rect({}, sheet.size());
  if (box.empty()) return;
  cv::Mat4b source = WithAlpha(pixels);
  const cv::Size2d shown(cv::norm(map.col(0)), cv::norm(map.col(1)));
  if (shown.area() < 0.8 * static_cast<double>(source.total()))
    cv::resize(source, source,
               {cvCeil(std::min(shown.width, 1.0 * source.cols)),
                cvCeil(std::min(shown.height, 1.0 * source.rows))},
               0, 0, cv::INTER_AREA);
  const Warp centres(1.0 / source.cols, 0, 0.5 / source.cols, 0, 1.0 / source.rows,
                     0.5 / source.rows);
  const Warp to_box = Shift(-cv::Point2d(box.x + 0.5, box.y + 0.5)) * map * centres;
  cv::Mat4b moved;
  cv::warpAffine(source, moved, TopRows(to_box), box.size(), cv::INTER_CUBIC,
                 IsLevel(map) ? cv::BORDER_REPLICATE : cv::BORDER_CONSTANT);
  for (int y = 0; y < box.height; ++y) {
    for (int x = 0; x < box.width; ++x) {
      const cv::Vec4b& over = moved(y, x);
      cv::Vec3b& under = sheet(box.y + y, box.x + x);
      for (int c = 0; c < 3; ++c)
        under[c] = static_cast<uchar>((over[c] * over[3] + under[c] * (255 - over[3]) + 127) / 255);
    }
  }
}

// Whether the picture runs on from the one box into the other, below or to the right of it.
bool RunsOn(const cv::Mat& pixels, const cv::Rect& one, const cv::Rect& other) {
  for (const cv::Point step : {cv::Point(0, 1), cv::Point(1, 0)}) {
    if (std::abs((other.tl() - one.br()).dot(step)) > kSeam) continue;
    const cv::Point start(std::max(one.x, other.x), std::max(one.y, other.y));
    const cv::Point end(std::min(one.br().x, other.br().x), std::min(one.br().y, other.br().y));
    const cv::Rect seam = step.x == 0 ? cv::Rect(start.x, other.y, end.x - start.x, 1)
                                      : cv::Rect(other.x, start.y, 1, end.y - start.y);
    if (seam.empty()) continue;
    // The largest step from one line to the next, between these lines.
    const auto largest = [&](int from, int to) {
      double most = 0;
      for (int at = from; at < to; ++at) {
        const cv::Rect both = (seam + at * step) | (seam + (at + 1) * step);
        if ((both & cv::Rect({}, pixels.size())) == both)
          most = std::max(most, cv::norm(pixels(seam + at * step), pixels(seam + (at + 1) * step),
                                         cv::NORM_L1));
      }
      return most / seam.area() / pixels.channels();
    };
    if (largest(-kSeam - 1, kSeam) <
        kStep + 2 * std::max(largest(-2 * kSeam - 2, -kSeam - 1), largest(kSeam, 2 * kSeam + 1)))
      return true;
  }
  return false;
}

}  // namespace

cv::Rect2d BoundsOf(const Warp& m) {
  return {m(0, 2) + std::min(m(0, 0), 0.0) + std::min(m(0, 1), 0.0),
          m(1, 2) + std::min(m(1, 0), 0.0) + std::min(m(1, 1), 0.0),
          std::abs(m(0, 0)) + std::abs(m(0, 1)), std::abs(m(1, 0)) + std::abs(m(1, 1))};
}

int OrientationOf(const Warp& map) {
  if (std::abs(map(0, 0) * map(1, 1)) >= std::abs(map(1, 0) * map(0, 1)))
    return map(0, 0) >= 0 ? (map(1, 1) >= 0 ? 1 : 4) : (map(1, 1) >= 0 ? 2 : 3);
  return map(1, 0) >= 0 ? (map(0, 1) >= 0 ? 5 : 6) : (map(0, 1) >= 0 ? 8 : 7);
}

Placed Cropped(const Placed& placed, const cv::Rect2d& part) {
  const cv::Size2d size = placed.pixels.size();
  const cv::Rect2d kept = part & cv::Rect2d(0, 0, 1, 1);
  const cv::Rect box(
      cv::Point(cvRound(kept.x * size.width), cvRound(kept.y * size.height)),
      cv::Point(cvRound(kept.br().x * size.width), cvRound(kept.br().y * size.height)));
  return {box.empty() ? cv::Mat() : placed.pixels(box),
          placed.map * Warp(kept.width, 0, kept.x, 0, kept.height, kept.y)};
}

Picture Compose(std::span<const Placed> all, const ReadOptions& options, cv::Rect2d frame) {
  std::vector<Placed> shown;
  std::ranges::copy_if(all, std::back_inserter(shown), [](const Placed& one) {
    return !one.pixels.empty() && cv::checkRange(one.map, true, nullptr, -1e15, 1e15) &&
           std::abs(cv::determinant(one.map.get_minor<2, 2>(0, 0))) > 0;
  });
  if (shown.empty()) throw Unsupported("nothing of it is shown");
  cv::Rect2d placed;
  double largest = 0;
  for (const Placed& one : shown) {
    placed |= BoundsOf(one.map);
    largest = std::max(largest, BoundsOf(one.map).area());
  }
  if (frame.empty()) frame = placed;
  if (shown.size() == 1 && IsLevel(shown[0].map) &&
      (placed & frame).area() > 0.95 * std::max(placed.area(), frame.area())) {
    Picture picture{.pixels = Upright(shown[0].pixels.clone(), OrientationOf(shown[0].map))};
    CheckSize(picture.pixels.cols, picture.pixels.rows, options);
    return picture;
  }
  double scale = 0;
  for (const Placed& one : shown) {
    const double area = std::abs(cv::determinant(one.map.get_minor<2, 2>(0, 0)));
    if (BoundsOf(one.map).area() >= kMinorPiece * largest)
      scale = std::max(scale, std::sqrt(static_cast<double>(one.pixels.total()) / area));
  }
  scale = std::min({scale, std::sqrt(kMostComposedPixels / frame.area()),
                    30'000 / std::max(frame.width, frame.height)});
  const cv::Size size(cvCeil(scale * frame.width - 0.01), cvCeil(scale * frame.height - 0.01));
  CheckSize(size.width, size.height, options);
  cv::Mat3b sheet(size, cv::Vec3b::all(255));
  Picture picture{.pixels = sheet};
  for (const Placed& one : shown) {
    const Warp map = Warp(scale, 0, -scale * frame.x, 0, scale, -scale * frame.y) * one.map;
    Draw(one.pixels, map, sheet);
    if (IsLevel(map))
      picture.pieces.push_back(cv::Rect(BoundsOf(map) & cv::Rect2d({}, cv::Size2d(size))) &
                               cv::Rect({}, size));
  }
  DropTiles(picture);
  return picture;
}

cv::Mat3b DrawnIn(const Placed& placed, const cv::Rect& box) {
  cv::Mat3b sheet(box.size(), cv::Vec3b::all(255));
  Draw(placed.pixels, Shift(-box.tl()) * placed.map, sheet);
  return sheet;
}

void DropTiles(Picture& picture) {
  // So many pieces are the strips or tiles of something, whatever their seams.
  constexpr std::size_t kMostPieces = 400;
  const std::vector<cv::Rect> all = picture.pieces;
  std::erase_if(picture.pieces, [&](const cv::Rect& piece) {
    return all.size() > kMostPieces || std::min(piece.width, piece.height) < 2 * kSeam ||
           std::ranges::any_of(all, [&](const cv::Rect& other) {
             return RunsOn(picture.pixels, piece, other) || RunsOn(picture.pixels, other, piece);
           });
  });
}

}  // namespace copymove
