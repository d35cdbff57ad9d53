// The pair's size and shape, its map, and what else matches in the same picture.
#include "detector/geometry/regions.h"
#include "detector/verdict/aligned_patch.h"
#include "detector/verdict/surroundings.h"

#include <opencv2/imgproc.hpp>

namespace copymove {
namespace {

void MeasureRegion(const AlignedPair& pair, Measurements& out) {
  const cv::Moments m = cv::moments(pair.a.mask, true);
  const double spread = m.mu20 + m.mu02 + 1;
  const double lean = std::hypot(m.mu20 - m.mu02, 2 * m.mu11);
  const double area = pair.a.area;
  out.Add("extent.area", std::log(area));
  out.Add("extent.share", std::log(area / pair.link.a->size().area()));
  out.Add("extent.panel_share", std::log(area / pair.link.a->PanelAt(CentreOf(pair.a)).area()));
  out.Add("content.of_blot", std::ranges::any_of(pair.link.a->panels,
                                                 [&](const Panel& panel) {
                                                   return panel.kind == PanelKind::kBlot &&
                                                          panel.box.contains(CentreOf(pair.a));
                                                 })
                                 ? 1
                                 : 0);
  out.Add("extent.elongation", std::log((spread + lean) / (spread - lean)) / 2);
  out.Add("extent.solidity", area / std::max(cv::countNonZero(HullIn(pair.a, pair.a.box)), 1));
  out.Add("extent.box_share", area / pair.a.box.area());
}

void MeasureMap(const AlignedPair& pair, Measurements& out) {
  const Link& link = pair.link;
  const cv::Point2d centre = CentreOf(pair.a);
  const Warp map = Tangent(link.warp, centre);
  const Pose pose = PoseOf(map);
  const double side = std::sqrt(pair.a.area);
  const cv::Point2d move = Apply(map, centre) - centre;
  const double turn = pose.rotation_degrees * CV_PI / 180;
  out.Add("map.stretch", std::log(std::log(pose.stretch) + 1e-3));
  out.Add("map.bend", std::log(Disagreement(link.warp, map, pair.a.box) / side + 1e-3));
  out.Add("map.scale", std::log(std::abs(std::log(pose.scale)) + 1e-3));
  out.Add("map.turn", std::log(std::abs(std::sin(turn)) + 1e-3));
  // In pixels at its rim. An editor's tools leave none, and a change of viewpoint some.
  out.Add("map.stretch_reach", std::log(std::log(pose.stretch) * side + 0.05));
  out.Add("map.turn_reach", std::log(std::abs(std::sin(turn)) * side + 0.05));
  out.Add("map.scale_reach", std::log(std::abs(std::log(pose.scale)) * side + 0.05));
  out.Add("map.upside_down", std::cos(turn) < 0 && !pose.mirrored ? 1 : 0);
  out.Add("map.mirrored", pose.mirrored ? 1 : 0);
  out.Add("map.by_shading", link.plane == &Layer::grey ? 1 : 0);
  out.Add("map.inverted", link.inverted ? 1 : 0);
  out.Add("map.on_grid", KeepsGrid(link.warp) ? 1 : 0);
  // Between two images a move means nothing, and has the values of two panels of one figure.
  const bool within = link.IsWithinOneScene();
  out.Add("move.length", within ? std::log(cv::norm(move) / side + 0.01) : 1);
  out.Add("move.off_axis", within ? std::log1p(std::min(std::abs(move.x), std::abs(move.y))) : 4);
  out.Add("move.overlap", within ? 1.0 * SharedArea(pair.a, pair.b) / pair.a.area : 0);
  // A symmetrical thing matches itself mirrored straight across its axis.
  const double back = cv::norm(Apply(map, Apply(map, centre)) - centre);
  out.Add("move.return", within ? std::log(back / (cv::norm(move) + 1) + 0.01) : 0.7);
  const cv::Rect both = pair.a.box | pair.b.box;
  const int gap = std::max(both.width - pair.a.box.width - pair.b.box.width,
                           both.height - pair.a.box.height - pair.b.box.height);
  out.Add("move.gap", within ? std::asinh(gap / 4.0) : 4);
  out.Add("move.other_image", within ? 0 : 1);
  out.Add("move.other_panel", CrossesPanels(pair) ? 1 : 0);
}

void MeasureSurroundings(const AlignedPair& pair, Measurements& out) {
  const Surroundings around = SurroundingsOf(pair);
  out.Add("around.mismatch", std::log(1.001 - around.correlation));
  out.Add("around.energy_beyond", around.beyond_energy);
  out.Add("around.contradicted", std::log(around.contradicted + 0.003));
  out.Add("around.size", std::log((around.overlap.area + 1.0) / pair.a.area));
}

// A facade or a shelf matches in many ways; a copy is usually alone.
void MeasureContext(const AlignedPair& pair, Measurements& out) {
  const auto& [own, consistent, competing, elsewhere, own_residual, competing_residual, sharing,
               turned_sharing, close_pairs] = pair.context;
  const bool within = pair.link.IsWithinOneScene();
  out.Add("company.own", within ? std::log1p(own) : std::log1p(pair.a.area / 2000.0));
  out.Add("company.allies", std::log1p(consistent));
  out.Add("company.rivals", std::log1p(competing));
  out.Add("company.rival_fit", std::log((competing_residual + 0.01) / (own_residual + 0.01)));
  out.Add("company.elsewhere", std::log1p(elsewhere));
  out.Add("company.kin", std::log1p(sharing));
  out.Add("company.turned_kin", std::log1p(turned_sharing));
  out.Add("company.close_pairs", std::log1p(close_pairs));
  out.Add("company.drawn_share", std::max(pair.link.a->drawn_share, pair.link.b->drawn_share));
  out.Add("colour.one_stain", pair.link.a->channel >= 0 ? 1 : 0);
}

}  // namespace

void MeasureSetting(const AlignedPair& pair, Measurements& out) {
  MeasureRegion(pair, out);
  MeasureMap(pair, out);
  MeasureSurroundings(pair, out);
  MeasureContext(pair, out);
}

}  // namespace copymove
