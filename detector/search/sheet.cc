#include "detector/search/sheet.h"

#include <algorithm>

#include "detector/geometry/regions.h"
#include "detector/image/scene.h"

namespace copymove {
namespace {

// In pixels: a panel takes this much of its surroundings along.
constexpr int kMargin = 3;
// A sheet that is a larger share of the layer is not worth making.
constexpr double kWorthwhile = 0.85;
// So many widths are tried.
constexpr int kWidths = 12;

// No two of them overlap, so that the sheet shows nothing twice.
std::vector<cv::Rect> BoxesOf(const Scene& scene, int layer, bool with_blots) {
  std::vector<cv::Rect> boxes;
  for (const Panel& panel : scene.panels) {
    if (with_blots ? !IsPhotographed(panel) : panel.kind != PanelKind::kPhoto) continue;
    cv::Rect box =
        Inflate({panel.box.tl() / (1 << layer), panel.box.br() / (1 << layer)}, kMargin) &
        cv::Rect({}, scene.layers[layer].grey.size());
    const auto is_taken_in = [&](const cv::Rect& other) {
      return !(box & other).empty() && !(box |= other).empty();
    };
    for (std::size_t taken = 1; taken > 0;) taken = std::erase_if(boxes, is_taken_in);
    if (!box.empty()) boxes.push_back(box);
  }
  return boxes;
}

}  // namespace

Sheet::Sheet(const Scene& scene, int layer, bool with_blots) {
  const cv::Size whole = scene.layers[layer].grey.size();
  int widest = 0;
  for (const cv::Rect& box : BoxesOf(scene, layer, with_blots)) {
    pieces_.push_back({box});
    widest = std::max(widest, box.width);
  }
  std::ranges::stable_sort(pieces_, std::greater(),
                           [](const Piece& piece) { return piece.box.height; });
  std::pair<int, int> best(whole.area(), whole.width);
  for (int i = 0; i <= kWidths; ++i) {
    const int width = widest + (whole.width - widest) * i / kWidths;
    best = std::min(best, {Arrange(width).area(), width});
  }
  size_ = Arrange(best.second);
  is_whole_ = scene.panels.empty() || best.first > kWorthwhile * whole.area();
}

cv::Size Sheet::Arrange(int width) {
  std::vector<cv::Point> ends;  // Of the rows.
  cv::Size size;
  for (Piece& piece : pieces_) {
    auto row =
        std::ranges::find_if(ends, [&](cv::Point end) { return end.x + piece.box.width <= width; });
    if (row == ends.end()) {
      row = ends.insert(row, {0, size.height});
      size.height += piece.box.height;
    }
    piece.place = *row;
    row->x += piece.box.width;
    size.width = std::max(size.width, row->x);
  }
  return size;
}

cv::Mat1f Sheet::Pack(const cv::Mat1f& layer) const {
  if (is_whole_) return layer;
  cv::Mat1f sheet(size_, 255);
  for (const auto& [box, place] : pieces_) layer(box).copyTo(sheet({place, box.size()}));
  return sheet;
}

cv::Point Sheet::ShiftAt(cv::Point point) const {
  if (is_whole_) return {};
  const auto piece = std::ranges::find_if(pieces_, [&](const Piece& one) {
    return cv::Rect(one.place, one.box.size()).contains(point);
  });
  // The gaps lie far outside the layer.
  return piece == pieces_.end() ? -2 * cv::Point(size_) : piece->box.tl() - piece->place;
}

}  // namespace copymove
