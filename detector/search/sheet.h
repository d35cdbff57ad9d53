// A figure's photos and blots packed side by side, so that its page and drawings are not searched.
#pragma once

#include <opencv2/core.hpp>
#include <vector>

#include "detector/image/scene.h"

namespace copymove {

class Sheet {
 public:
  // Of one layer. It is the whole layer, where packing would save little.
  Sheet(const Scene& scene, int layer, bool with_blots);

  // Empty if the scene has no such panel.
  [[nodiscard]] cv::Mat1f Pack(const cv::Mat1f& layer) const;
  // What takes this point of the sheet to its place in the layer.
  [[nodiscard]] cv::Point ShiftAt(cv::Point point) const;

 private:
  struct Piece {
    cv::Rect box;  // In the layer.
    cv::Point place;
  };

  // In rows, the tallest first. Returns the size that they take.
  cv::Size Arrange(int width);

  std::vector<Piece> pieces_;
  cv::Size size_;
  bool is_whole_ = false;
};

}  // namespace copymove
