#include "detector/layout/layout.h"

#include <tbb/parallel_invoke.h>

#include "detector/geometry/regions.h"
#include "detector/image/scene.h"
#include "detector/layout/drawing.h"

namespace copymove {
namespace {

std::vector<Panel> PanelsOf(const Scene& scene, int layer, const std::vector<cv::Rect>& pieces) {
  const int cell = kLayoutCell << layer;
  std::vector<cv::Rect> in_cells;
  in_cells.reserve(pieces.size());
  for (const cv::Rect& piece : pieces) in_cells.emplace_back(piece.tl() / cell, piece.br() / cell);
  const cv::Mat1f& grey = scene.layers[layer].grey;
  std::vector<Panel> panels = FindPanels(grey, SeeLayout(grey, scene.colour), in_cells);
  for (Panel& panel : panels) {
    const auto piece = std::ranges::find(in_cells, panel.box);
    panel.box = piece != in_cells.end() ? pieces[piece - in_cells.begin()]
                                        : cv::Rect(panel.box.tl() * cell, panel.box.size() * cell);
    panel.box &= cv::Rect({}, scene.size());
  }
  return panels;
}

void LayOut(const cv::Mat1b& ignored, const KnownLayout& known, Scene& scene) {
  const int layer = scene.LayerWithin(kLayoutPixels);
  const int cell = kCellSide << layer;
  scene.panels = known.panels ? *known.panels : PanelsOf(scene, layer, known.pieces);
  std::vector<cv::Rect> photographed;
  for (const Panel& panel : scene.panels) {
    if (IsPhotographed(panel))
      photographed.emplace_back(panel.box.tl() / cell,
                                (panel.box.br() + cv::Point(1, 1) * (cell / 2)) / cell);
  }
  const cv::Mat1b drawn = DrawnCells(scene.layers[layer].grey, scene.colour, photographed);
  scene.drawn_share = cv::mean(drawn)[0] / 255;
  MarkKinds(drawn, cell, ignored, scene);
}

}  // namespace

Scene MakeScene(const cv::Mat& image, const cv::Mat& ignore, bool lossy_source,
                const KnownLayout& known) {
  const Grey grey = MakeGrey(image, ignore);
  Scene scene = SceneOf(grey.values, ColourOf(image, grey.levels));
  scene.lossy_source = lossy_source;
  tbb::parallel_invoke([&] { LayOut(grey.ignored, known, scene); },
                       [&] { scene.compression = EstimateCompression(grey.values); });
  return scene;
}

double DrawnChance(const Scene& scene, const cv::Rect& box) {
  // In pixels of the layer: about as far as the network sees.
  constexpr int kContext = 64;
  const int layer = scene.LayerWithin(kLayoutPixels);
  const cv::Mat1f& grey = scene.layers[layer].grey;
  const cv::Rect own(box.tl() / (1 << layer), box.br() / (1 << layer));
  const cv::Rect around = Inflate(own, kContext) & cv::Rect({}, grey.size());
  const cv::Rect in_colour =
      Transform(around, BoxOnBox({{}, grey.size()}, {{}, scene.colour.size()})) &
      cv::Rect({}, scene.colour.size());
  const LayoutMaps maps =
      SeeLayout(grey(around), scene.colour.empty() ? cv::Mat3b() : scene.colour(in_colour));
  const cv::Rect cells =
      cv::Rect((own.tl() - around.tl()) / kLayoutCell, own.size() / kLayoutCell) &
      cv::Rect({}, maps.edge.size());
  const auto sum = [&](PanelKind kind) { return cv::sum(maps.Of(kind)(cells))[0]; };
  const double drawn = sum(PanelKind::kDrawing) + sum(PanelKind::kPlot);
  return drawn / (drawn + sum(PanelKind::kPhoto) + sum(PanelKind::kBlot) + 1e-6);
}

}  // namespace copymove
