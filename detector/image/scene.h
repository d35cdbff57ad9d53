// The image as search, growth and the verdict see it.
#pragma once

#include <copymove/detector.h>

#include <bitset>
#include <opencv2/core.hpp>
#include <optional>
#include <vector>

#include "detector/image/compression.h"
#include "detector/image/grey.h"

namespace copymove {

// What a pixel is, in Layer::kinds.
inline constexpr std::uint8_t kPicture = 0;
inline constexpr std::uint8_t kDrawn = 128;
inline constexpr std::uint8_t kIgnored = 255;

// Pixel p of layer n lies at 2^n p in the image.
struct Layer {
  cv::Mat1f grey;
  cv::Mat1f texture;
  cv::Mat1b kinds;
};

// Whether its pixels come from a camera or a scanner, and so are searched.
inline bool IsPhotographed(const Panel& panel) {
  return panel.kind == PanelKind::kPhoto || panel.kind == PanelKind::kBlot;
}

struct Scene {
  [[nodiscard]] cv::Size size() const { return layers[0].grey.size(); }
  [[nodiscard]] int Coarsest() const { return static_cast<int>(layers.size()) - 1; }
  // The finest layer of at most so many pixels, or the coarsest.
  [[nodiscard]] int LayerWithin(double pixels) const;
  // The smallest photo or blot that holds the point, or the whole image.
  [[nodiscard]] cv::Rect PanelAt(cv::Point2d point) const;
  // Whether the box is that of a blot among its panels.
  [[nodiscard]] bool IsBlot(const cv::Rect& box) const;
  [[nodiscard]] bool IsPicture(cv::Point2d point) const {
    const cv::Mat1b& kinds = layers[0].kinds;
    return point.x >= 0 && point.y >= 0 && point.x < kinds.cols - 1 && point.y < kinds.rows - 1 &&
           kinds(cvRound(point.y), cvRound(point.x)) == kPicture;
  }
  // Whether so much of the scene has this grey that two flat places agree on it by nature.
  [[nodiscard]] bool IsBackground(float grey) const {
    return backgrounds[cv::saturate_cast<std::uint8_t>(grey)];
  }

  std::vector<Layer> layers;  // The image, then each half the size of the last.
  cv::Mat3b colour;           // Empty for a grey image.
  std::vector<Panel> panels;
  double drawn_share = 0;
  std::bitset<256> backgrounds;
  std::optional<Compression> compression;
  bool lossy_source = false;
  int channel = -1;  // Of the colour, if the layers hold just one.
};

// Its layers, with no panels or kinds yet. layout/layout.h makes whole scenes.
Scene SceneOf(const cv::Mat1f& grey, const cv::Mat3b& colour);

// Fills in the layers' kinds. `drawn` has one cell for each square of `cell_side` pixels,
// which is a power of two.
void MarkKinds(const cv::Mat1b& drawn, int cell_side, const cv::Mat1b& ignored, Scene& scene);

// The grey of a layer with each dim or faint photo stretched on its own, for the search.
cv::Mat1f Levelled(const Scene& scene, int layer);

// The channels of the scene's colour whose content its grey does not show: the stains of a merged
// image, or one that is drawn in blue. A photograph has none.
std::vector<int> SeparateChannels(const Scene& scene);
Scene ChannelScene(const Scene& scene, int channel);

}  // namespace copymove
