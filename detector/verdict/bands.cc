#include "detector/verdict/bands.h"

#include <Eigen/Core>
#include <opencv2/imgproc.hpp>

#include "detector/blots/strips.h"
#include "detector/geometry/regions.h"
#include "detector/verdict/aligned_patch.h"

namespace copymove {
namespace {

// In pixels: the lanes are compared in pieces of this width.
constexpr int kPieceWidth = 12;
// In pixels: a strip is compared with itself from this far off.
constexpr int kLeastLag = 9;

Products Over(const DetailBand& band, const cv::Mat1b& where) {
  Products sums;
  for (int y = 0; y < where.rows; ++y) {
    for (int x = 0; x < where.cols; ++x) {
      if (where(y, x) != 0) sums.Add(band.a(y, x), band.b(y, x));
    }
  }
  return sums;
}

template <class Filter>
DetailBand Both(const DetailBand& sides, const Filter& filter) {
  return {filter(sides.a), filter(sides.b)};
}

void AddLikeness(const std::string& name, const Products& sums, Measurements& out) {
  out.Add(name + "mismatch", sums.Mismatch());
  out.Add(name + "energy", LogLevel(sums.Energy()));
  out.Add(name + "residual", LogLevel(sums.Residual()));
  // How much there is to agree on, times how well it does.
  out.Add(name + "information", std::log1p(sums.count * std::max(0.0, -sums.Mismatch())));
}

// What is left of the bands once the one shape that they all have is taken out.
cv::Mat1f Character(const cv::Mat1f& values) {
  const cv::Mat1f ink = Blur(values, 0.9) - Quantile(values.clone().reshape(1, 1), 0.8);
  const auto columns = Eigen::MatrixXf::Map(ink[0], ink.cols, ink.rows);
  Eigen::VectorXf along = Eigen::VectorXf::Ones(ink.cols);
  Eigen::VectorXf down;
  for (int round = 0; round < 4; ++round) {
    down = (columns.transpose() * along).normalized();
    along = columns * down;
  }
  cv::Mat1f rest(ink.size());
  Eigen::MatrixXf::Map(rest[0], ink.cols, ink.rows) = columns - along * down.transpose();
  return Minus(rest, LocalMean(rest, 11));
}

// The ripple along the bands' outline: detail that does not run level.
cv::Mat1f Ripple(const cv::Mat1f& values) {
  const cv::Mat1f texture = Texture(values);
  cv::Mat1f level;
  cv::GaussianBlur(texture, level, {9, 1}, 2, 0, cv::BORDER_REPLICATE);
  return Minus(texture, level);
}

void MeasureDetail(const LaidStrips& laid, Measurements& out) {
  DetailBand sharper{laid.a, laid.b};
  std::vector<DetailBand> bands;
  for (const double step : {0.8, 1.4, 2.8}) {
    const DetailBand softer =
        Both(sharper, [&](const cv::Mat1f& side) { return Blur(side, step); });
    bands.push_back({Minus(sharper.a, softer.a), Minus(sharper.b, softer.b)});
    sharper = softer;
  }
  const cv::Mat1b inner = Interior(laid.clear, 1);
  AddLikeness("grain.", Over(bands[0], inner), out);
  AddLikeness("bands.", Over(bands[1], inner), out);
  AddLikeness("bands.wide_", Over(bands[2], inner), out);
  out.Add("bands.slope", out["bands.residual"] - out["grain.residual"]);
  out.Add("bands.wide_slope", out["bands.wide_residual"] - out["grain.residual"]);
  const DetailBand sides{laid.a, laid.b};
  AddLikeness("outline.", Over(Both(sides, Character), inner), out);
  const DetailBand ripple = Both(sides, Ripple);
  AddLikeness("outline.ripple_", Over(ripple, inner), out);
  // The membrane is where the bands have no slope.
  const cv::Mat1f activity = LocalMean(Square(bands[2].a + bands[2].b), 7);
  const cv::Mat1b bare = inner & (activity <= Quantile(activity.reshape(1, 1), 0.4));
  AddLikeness("specks.", Over(bands[1], bare), out);
  out.Add("specks.ripple_mismatch", Over(ripple, bare).Mismatch());
  out.Add("specks.grain_mismatch", Over(bands[0], bare).Mismatch());
  // Lettering and lines are sharp, and lie on pure white.
  out.Add("content.sharpness", out["grain.energy"] - out["bands.wide_energy"]);
  out.Add("content.white", cv::mean(laid.a > 250)[0] / 255);
  out.Add("content.upright", LogLevel(Over(ripple, inner).Energy()) - out["bands.energy"]);
  out.Add("bands.shading_residual",
          LogLevel(cv::mean(Square(Minus(sharper.a, sharper.b)), inner)[0]));
}

// Whether it is drawn: in two levels, of flat paint, with straight and upright edges.
void MeasureContent(const LaidStrips& laid, Measurements& out) {
  cv::Mat1f along;
  cv::Mat1f down;
  cv::Sobel(laid.a, along, CV_32F, 1, 0, 3, 1, 0, cv::BORDER_REPLICATE);
  cv::Sobel(laid.a, down, CV_32F, 0, 1, 3, 1, 0, cv::BORDER_REPLICATE);
  const double of_along = along.dot(along) + 1;
  const double of_down = down.dot(down) + 1;
  const auto straightness = [](const cv::Mat1f& slopes, cv::Size window) {
    cv::Mat1f mean;
    cv::blur(slopes, mean, window, {-1, -1}, cv::BORDER_REPLICATE);
    return mean.dot(mean);
  };
  const std::vector<float> levels = laid.a.reshape(1, 1);
  const float low = Quantile(levels, 0.005);
  const float range = Quantile(levels, 0.95) - low;
  out.Add("content.darkest", low);
  out.Add("content.ground", low + range);
  out.Add("content.half_tones",
          cv::mean(cv::abs(laid.a - (low + range / 2)) < 0.4 * range)[0] / 255);
  out.Add("content.steepest", std::log((cv::norm(along, cv::NORM_INF) + 1) / (range + 1)));
  out.Add("content.side_edges", std::log(of_along / of_down));
  out.Add("content.straight_sides", straightness(along, {1, 11}) / of_along);
  out.Add("content.straight_tops", straightness(down, {21, 1}) / of_down);
  out.Add("content.slanted", cv::mean(cv::abs(Times(along, down)))[0] *
                                 static_cast<double>(along.total()) / (of_along + of_down));
}

// A copy fits as well in every lane. Two like strips fit by luck in some.
void MeasurePieces(const LaidStrips& laid, Measurements& out) {
  const DetailBand texture = Both({laid.a, laid.b}, Texture);
  const double typical = Over(texture, laid.clear).Energy();
  std::vector<float> mismatches;
  double information = 0;
  for (int left = 0; left < laid.a.cols; left += kPieceWidth) {
    const cv::Range columns(left, std::min(left + kPieceWidth, laid.a.cols));
    const Products piece = Over({texture.a.colRange(columns), texture.b.colRange(columns)},
                                laid.clear.colRange(columns));
    if (piece.Energy() < 0.15 * typical) continue;
    mismatches.push_back(static_cast<float>(piece.Mismatch()));
    information += std::max(0.0, -piece.Mismatch() - 3);
  }
  out.Add("lanes.mismatch", Quantile(mismatches, 0.5));
  out.Add("lanes.worst_mismatch", Quantile(mismatches, 0.9));
  out.Add("lanes.inked_width", std::log1p(mismatches.size()));
  out.Add("lanes.information", std::log1p(information));
  out.Add("lanes.count", std::log(CountBands(laid.a)));
}

// How alike the lanes are to their own neighbours, which shows what innocent lanes do there.
void MeasureNeighbours(const StripPair& pair, const LaidStrips& laid, Measurements& out) {
  const cv::Mat1f row =
      Texture(ValuesOf(*pair.a, {0, pair.lanes.y, pair.a->pixels.cols, pair.lanes.height}));
  const Eigen::MatrixXf columns = Eigen::MatrixXf::Map(row[0], row.cols, row.rows).transpose();
  const double to_copy = pair.a == pair.b ? Apply(pair.map, pair.lanes.tl()).x - pair.lanes.x : 0;
  double best = 0;
  for (int lag = -80; lag <= 80; ++lag) {
    const int left = std::max(pair.lanes.x, -lag);
    const int right = std::min(pair.lanes.br().x, row.cols - lag);
    if (std::abs(lag) < kLeastLag || std::abs(lag - to_copy) < kLeastLag ||
        2 * (right - left) < pair.lanes.width)
      continue;
    const auto own = columns.middleCols(left, right - left);
    const auto other = columns.middleCols(left + lag, right - left);
    best = std::max(best, own.cwiseProduct(other).sum() / (own.norm() * other.norm() + 1e-3));
  }
  const double mismatch = Over(Both({laid.a, laid.b}, Texture), laid.clear).Mismatch();
  out.Add("neighbours.likeness", best);
  out.Add("neighbours.lead", std::log(1.001 - best) - mismatch);
  const cv::Mat1f texture = Texture(laid.a);
  cv::Mat1f mirrored;
  cv::flip(texture, mirrored, 1);
  out.Add("neighbours.mirror_lead", Over({texture, mirrored}, laid.clear).Mismatch() - mismatch);
}

void MeasurePlacing(const StripPair& pair, const LaidStrips& laid, Measurements& out) {
  const Warp map = ToImage(*pair.b) * pair.map * ToImage(*pair.a).inv();
  const cv::Rect& lanes = pair.lanes;
  out.Add("extent.width", std::log(lanes.width));
  out.Add("extent.height", std::log(lanes.height));
  out.Add("extent.of_overlap_width", 1.0 * lanes.width / pair.overlap.width);
  out.Add("extent.of_overlap_height", 1.0 * lanes.height / pair.overlap.height);
  const double of_b =
      1.0 * Transform(lanes, pair.map).area() / static_cast<double>(pair.b->pixels.total());
  out.Add("extent.of_strip",
          std::max(of_b, lanes.area() / static_cast<double>(pair.a->pixels.total())));
  out.Add("map.along", std::log(std::abs(std::log(std::abs(map(0, 0)))) + 0.003));
  out.Add("map.across", std::log(std::abs(std::log(std::abs(map(1, 1)))) + 0.003));
  out.Add("map.lean", std::log(std::abs(map(1, 0) / map(1, 1)) + 0.0005));
  out.Add("map.shear", std::log(std::abs(map(0, 1) / map(0, 0)) + 0.002));
  out.Add("map.gain", std::log(std::abs(std::log(std::abs(laid.gain) + 1e-3)) + 0.005));
  out.Add("map.one_strip", pair.a == pair.b ? 1 : 0);
}

}  // namespace

Measurements Measure(const StripPair& pair) {
  const LaidStrips laid = LayStrips(pair, pair.lanes);
  Measurements out;
  MeasureDetail(laid, out);
  MeasureContent(laid, out);
  MeasurePieces(laid, out);
  MeasureNeighbours(pair, laid, out);
  MeasurePlacing(pair, laid, out);
  return out;
}

}  // namespace copymove
