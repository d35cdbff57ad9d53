#include "detector/image/scene.h"

#include <tbb/parallel_invoke.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <opencv2/imgproc.hpp>

#include <copymove/internal/planes.h>
#include "detector/image/drawing.h"
#include "detector/image/filters.h"

namespace copymove {
namespace {

// In pixels: no layer is narrower, unless the image is.
constexpr int kMinLayerSide = 24;
// A channel is a stain if its detail follows the grey's less closely than this, or is so many
// times as strong. Below the last, in grey levels, it is empty.
constexpr double kStainCorrelation = 0.75;
constexpr double kStainContrast = 3;
constexpr double kEmptyStain = 1.5;
constexpr double kStainPixels = 2e5;
// A grey is a background if this share of the pixels lie within one level of it.
constexpr double kBackgroundShare = 0.15;
constexpr double kBackgroundPixels = 5e4;

cv::Mat1f TextureOf(const cv::Mat1f& grey) {
  cv::Mat1f texture = LargePlane<float>(grey.size());
  ForEachBand(grey.rows,
              [&](cv::Range rows) { Texture(grey.rowRange(rows)).copyTo(texture.rowRange(rows)); });
  return texture;
}

cv::Mat1f Halved(const cv::Mat1f& grey) {
  cv::Mat1f half((grey.rows + 1) / 2, (grey.cols + 1) / 2);
  ForEachBand(half.rows, [&](cv::Range rows) {
    const cv::Mat1f soft = Blur(grey.rowRange(2 * rows.start, 2 * rows.end - 1), 0.9);
    for (int y = rows.start; y < rows.end; ++y) {
      const float* from = soft[2 * (y - rows.start)];
      float* to = half[y];
      for (int x = 0, end = half.cols; x < end; ++x) to[x] = from[2 * x];
    }
  });
  return half;
}

std::vector<Layer> MakeLayers(const cv::Mat1f& grey) {
  std::vector<Layer> layers = {{grey}};
  while (std::min(layers.back().grey.cols, layers.back().grey.rows) >= 2 * kMinLayerSide) {
    layers.push_back({Halved(layers.back().grey)});
  }
  for (Layer& layer : layers) layer.texture = TextureOf(layer.grey);
  return layers;
}

std::bitset<256> BackgroundsOf(const Scene& scene) {
  const cv::Mat1f& grey = scene.layers[scene.LayerWithin(kBackgroundPixels)].grey;
  std::array<int, 258> counts{};
  for (const float value : grey) ++counts[1 + cv::saturate_cast<std::uint8_t>(value)];
  std::bitset<256> backgrounds;
  for (std::size_t level = 0; level < backgrounds.size(); ++level) {
    backgrounds[level] = counts[level] + counts[level + 1] + counts[level + 2] >
                         kBackgroundShare * static_cast<double>(grey.total());
  }
  return backgrounds;
}

// `drawn` has one cell for each square of `cell_side` pixels of the image.
void MarkKinds(const cv::Mat1b& drawn, int cell_side, const cv::Mat1b& ignored, Scene& scene) {
  for (int n = 0; n <= scene.Coarsest(); ++n) {
    cv::Mat1b& kinds = scene.layers[n].kinds;
    kinds = LargePlane<std::uint8_t>(scene.layers[n].grey.size());
    ForEachBand(kinds.rows, [&](cv::Range rows) {
      for (int y = rows.start; y < rows.end; ++y) {
        std::uint8_t* out = kinds[y];
        const cv::Mat1b cells = drawn.row((y << n) / cell_side);
        std::fill_n(out, kinds.cols, kPicture);
        if (cv::countNonZero(cells) > 0) {
          for (int x = 0; x < kinds.cols; ++x) out[x] = cells(0, (x << n) / cell_side) & kDrawn;
        }
        if (ignored.empty()) continue;
        for (int x = 0; x < kinds.cols; ++x) {
          if (ignored(y << n, x << n) != 0) out[x] = kIgnored;
        }
      }
    });
    // The filters see the edge of an ignored area from a little way off.
    if (!ignored.empty()) kinds.setTo(kDrawn, Widened(kinds == kIgnored, 2) & (kinds == kPicture));
  }
}

void SetDrawingAside(const cv::Mat1b& ignored, Scene& scene) {
  const int layer = scene.LayerWithin(kDrawingPixels);
  const int cell_side = kCellSide << layer;
  const cv::Mat1b drawn = DrawnCells(scene.layers[layer].grey, scene.colour);
  scene.drawn_share = cv::mean(drawn)[0] / 255;
  for (const cv::Rect& cells : FindPanels(drawn)) {
    scene.panels.push_back(cv::Rect(cells.tl() * cell_side, cells.size() * cell_side) &
                           cv::Rect({}, scene.size()));
  }
  MarkKinds(drawn, cell_side, ignored, scene);
}

}  // namespace

int Scene::LayerWithin(double pixels) const {
  int layer = 0;
  while (layer < Coarsest() && static_cast<double>(layers[layer].grey.total()) > pixels) ++layer;
  return layer;
}

cv::Rect Scene::PanelAt(cv::Point2d point) const {
  const auto found =
      std::ranges::find_if(panels, [&](const cv::Rect& panel) { return panel.contains(point); });
  return found != panels.end() ? *found : cv::Rect({}, size());
}

bool Scene::IsPicture(cv::Point2d point) const {
  return cv::Rect2d(0, 0, size().width - 1, size().height - 1).contains(point) &&
         layers[0].kinds(cv::Point(point)) == kPicture;
}

Scene MakeScene(const cv::Mat& image, const cv::Mat& ignore, bool lossy_source) {
  const Grey grey = MakeGrey(image, ignore);
  Scene scene{MakeLayers(grey.values), ColourOf(image, grey.levels)};
  scene.backgrounds = BackgroundsOf(scene);
  scene.lossy_source = lossy_source;
  tbb::parallel_invoke([&] { SetDrawingAside(grey.ignored, scene); },
                       [&] { scene.compression = EstimateCompression(grey.values); });
  return scene;
}

Scene MakeSearchedScene(const cv::Mat& image) {
  const Grey grey = MakeGrey(image, {});
  Scene scene{MakeLayers(grey.values), ColourOf(image, grey.levels)};
  SetDrawingAside(grey.ignored, scene);
  return scene;
}

std::vector<int> StainsOf(const Scene& scene) {
  if (scene.colour.empty()) return {};
  const int layer = scene.LayerWithin(kStainPixels);
  const cv::Mat1b picture = scene.layers[layer].kinds == kPicture;
  cv::Mat3b small;
  cv::resize(scene.colour, small, picture.size(), 0, 0, cv::INTER_NEAREST);
  std::vector<cv::Mat1b> channels;
  cv::split(small, channels);
  std::vector<cv::Mat1f> detail;
  detail.reserve(channels.size());
  for (const cv::Mat1b& channel : channels) {
    detail.push_back(Texture(Blur(cv::Mat1f(channel), 1)).setTo(0, ~picture));
  }
  const cv::Mat1f grey = 0.114 * detail[0] + 0.587 * detail[1] + 0.299 * detail[2];
  const double of_grey = cv::norm(grey);
  std::vector<int> stains;
  for (int channel = 0; channel < 3; ++channel) {
    const double own = cv::norm(detail[channel]);
    if (own <= kEmptyStain * std::sqrt(cv::countNonZero(picture)) / 2) continue;
    if (own > kStainContrast * of_grey ||
        detail[channel].dot(grey) < kStainCorrelation * own * of_grey) {
      stains.push_back(channel);
    }
  }
  // With two stains apart from the grey, the third is mixed with them in it.
  if (stains.size() == 2) stains = {0, 1, 2};
  return stains;
}

Scene StainScene(const Scene& scene, int channel) {
  cv::Mat1b values;
  cv::extractChannel(scene.colour, values, channel);
  Scene stain = scene;
  stain.is_stain = true;
  stain.channel = channel;
  stain.layers = MakeLayers(cv::Mat1f(values));
  stain.backgrounds = BackgroundsOf(stain);
  for (int n = 0; n <= scene.Coarsest(); ++n) stain.layers[n].kinds = scene.layers[n].kinds;
  return stain;
}

}  // namespace copymove
