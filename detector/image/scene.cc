#include "detector/image/scene.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <opencv2/imgproc.hpp>

#include "detector/image/filters.h"
#include "detector/image/planes.h"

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
constexpr int kTextureReach = 5;  // In pixels.
// A grey is a background if this share of the pixels lie within one level of it.
constexpr double kBackgroundShare = 0.15;
constexpr double kBackgroundPixels = 5e4;
// A panel is stretched to this range of grey levels, judged from so many samples.
constexpr double kLevelledRange = 200;
constexpr int kLevellingSamples = 8000;
// A smaller gain is not worth a copy of the layer, and a larger one would only raise noise.
constexpr double kLeastGain = 1.6;
constexpr double kMostGain = 6;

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

}  // namespace

void MarkKinds(const cv::Mat1b& drawn, int cell_side, const cv::Mat1b& ignored, Scene& scene) {
  const int cell_bits = std::countr_zero(static_cast<unsigned>(cell_side));
  for (int n = 0; n <= scene.Coarsest(); ++n) {
    cv::Mat1b& kinds = scene.layers[n].kinds;
    kinds = LargePlane<std::uint8_t>(scene.layers[n].grey.size());
    ForEachBand(kinds.rows, [&](cv::Range rows) {
      for (int y = rows.start; y < rows.end; ++y) {
        std::uint8_t* out = kinds[y];
        const cv::Mat1b cells = drawn.row((y << n) / cell_side);
        std::fill_n(out, kinds.cols, kPicture);
        if (cv::countNonZero(cells) > 0) {
          const std::uint8_t* from = cells[0];
          for (int x = 0, width = kinds.cols; x < width; ++x)
            out[x] = from[(x << n) >> cell_bits] & kDrawn;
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

int Scene::LayerWithin(double pixels) const {
  int layer = 0;
  while (layer < Coarsest() && static_cast<double>(layers[layer].grey.total()) > pixels) ++layer;
  return layer;
}

cv::Rect Scene::PanelAt(cv::Point2d point) const {
  cv::Rect smallest({}, size());
  for (const Panel& panel : panels) {
    if (IsPhotographed(panel) && panel.box.contains(point) && panel.box.area() < smallest.area())
      smallest = panel.box;
  }
  return smallest;
}

bool Scene::IsBlot(const cv::Rect& box) const {
  return std::ranges::any_of(panels, [&](const Panel& panel) {
    return panel.box == box && panel.kind == PanelKind::kBlot;
  });
}

Scene SceneOf(const cv::Mat1f& grey, const cv::Mat3b& colour) {
  Scene scene{MakeLayers(grey), colour};
  scene.backgrounds = BackgroundsOf(scene);
  return scene;
}

cv::Mat1f Levelled(const Scene& scene, int layer) {
  const Layer& plain = scene.layers[layer];
  cv::Mat1f grey = plain.grey;
  for (const Panel& panel : scene.panels) {
    const cv::Rect box = cv::Rect(panel.box.tl() / (1 << layer), panel.box.br() / (1 << layer)) &
                         cv::Rect({}, grey.size());
    if (panel.kind != PanelKind::kPhoto || box.empty()) continue;
    std::vector<float> values;
    for (int at = 0; at < box.area(); at += box.area() / kLevellingSamples | 1) {
      const cv::Point p = box.tl() + cv::Point(at % box.width, at / box.width);
      if (plain.kinds(p) == kPicture) values.push_back(plain.grey(p));
    }
    const double low = Quantile(values, 0.003);
    const double gain = std::min(kLevelledRange / (Quantile(values, 0.997) - low + 1), kMostGain);
    if (values.empty() || gain < kLeastGain) continue;
    if (grey.data == plain.grey.data) grey = plain.grey.clone();
    PerPixel(
        [=](float value) {
          return static_cast<float>(std::clamp(16 + gain * (value - low), 0.0, 255.0));
        },
        plain.grey(box))
        .copyTo(grey(box));
  }
  return grey;
}

std::vector<int> SeparateChannels(const Scene& scene) {
  if (scene.colour.empty()) return {};
  const int layer = scene.LayerWithin(kStainPixels);
  // All channels share the outline of a panel, so it is left out.
  const cv::Mat1b picture = ~Widened(scene.layers[layer].kinds != kPicture, kTextureReach);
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

Scene ChannelScene(const Scene& scene, int channel) {
  cv::Mat1b values;
  cv::extractChannel(scene.colour, values, channel);
  Scene stain = scene;
  stain.channel = channel;
  stain.layers = MakeLayers(cv::Mat1f(values));
  stain.backgrounds = BackgroundsOf(stain);
  for (int n = 0; n <= scene.Coarsest(); ++n) stain.layers[n].kinds = scene.layers[n].kinds;
  return stain;
}

}  // namespace copymove
