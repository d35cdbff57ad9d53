// How evenly the sides agree. Two views of like things differ by small shifts and changes of light
// from place to place, and a copy fits as well everywhere.
#include <map>

#include "detector/verdict/aligned_patch.h"

namespace copymove {
namespace {

constexpr int kTile = 10;

struct Tile {
  cv::Point corner;
  Products texture;
  Products fine;
  cv::Matx22d tensor;
  cv::Vec2d pull;
};

std::vector<Tile> TilesOf(const AlignedPatch& s, double gain) {
  std::vector<Tile> tiles;
  const cv::Mat1f& a = s.texture.a;
  for (int top = 1; top + kTile < a.rows; top += kTile) {
    for (int left = 1; left + kTile < a.cols; left += kTile) {
      Tile tile{{left, top}};
      for (int y = top; y < top + kTile; ++y) {
        for (int x = left + y % 2; x < left + kTile; x += 2) {
          if (s.inner(y, x) == 0) continue;
          const cv::Vec2d gradient((a(y, x + 1) - a(y, x - 1)) / 2,
                                   (a(y + 1, x) - a(y - 1, x)) / 2);
          tile.texture.Add(a(y, x), s.texture.b(y, x));
          tile.fine.Add(s.bands[0].a(y, x) + s.bands[1].a(y, x),
                        s.bands[0].b(y, x) + s.bands[1].b(y, x));
          tile.tensor += gradient * gradient.t();
          tile.pull += gradient * (gain * s.texture.b(y, x) - a(y, x));
        }
      }
      if (4 * tile.texture.count >= kTile * kTile) tiles.push_back(tile);
    }
  }
  return tiles;
}

// What is left of a tile's difference, once the sides have the same contrast.
double Unexplained(const Tile& tile, double gain) {
  const Products& p = tile.texture;
  return std::max(p.aa - 2 * gain * p.ab + gain * gain * p.bb, 0.0) + p.Blank();
}

// Noise pulls each tile its own way. Depth and light pull neighbours the same way.
void MeasureCoherence(std::span<const Tile> tiles, double gain, Measurements& out) {
  std::map<std::pair<int, int>, cv::Vec3d> pulls;
  Products shifts;
  Products gains;
  for (const Tile& tile : tiles) {
    const Products& p = tile.texture;
    const double left = Unexplained(tile, gain);
    const cv::Vec2d shift = tile.pull / std::sqrt(left * (cv::trace(tile.tensor) + 1e-6));
    const double contrast =
        (p.aa - gain * gain * p.bb) / std::sqrt(left * (p.aa + gain * gain * p.bb + p.Blank()));
    const auto [x, y] = tile.corner;
    pulls[{x, y}] = {shift[0], shift[1], contrast};
    for (const auto& place : {std::pair(x - kTile, y), {x, y - kTile}}) {
      const auto neighbour = pulls.find(place);
      if (neighbour == pulls.end()) continue;
      for (const int axis : {0, 1}) shifts.Add(shift[axis], neighbour->second[axis]);
      gains.Add(contrast, neighbour->second[2]);
    }
  }
  out.Add("evenness.common_shift", shifts.ab / (shifts.count + 4));
  out.Add("evenness.common_gain", gains.ab / (gains.count + 2));
}

}  // namespace

void MeasureDrift(const AlignedPatch& s, Measurements& out) {
  const Products all = s.Over(s.texture, s.points);
  const double gain = std::sqrt((all.aa + all.Blank()) / (all.bb + all.Blank()));
  std::vector<float> mismatches, fine, shifts, explained, gains, residuals;
  double information = 0;
  double spread_information = 0;
  const std::vector<Tile> tiles = TilesOf(s, gain);
  MeasureCoherence(tiles, gain, out);
  for (const Tile& tile : tiles) {
    const Products& p = tile.texture;
    const double trace = cv::trace(tile.tensor) + 1e-6;
    const cv::Vec2d shift =
        (tile.tensor + 0.05 * trace * cv::Matx22d::eye()).solve(tile.pull, cv::DECOMP_LU);
    const double left = Unexplained(tile, gain);
    mismatches.push_back(p.Mismatch());
    fine.push_back(tile.fine.Mismatch());
    shifts.push_back(cv::norm(shift));
    explained.push_back(shift.dot(tile.pull) / left);
    gains.push_back(std::abs(std::log((p.aa + p.Blank()) / (gain * gain * p.bb + p.Blank()))));
    residuals.push_back(LogLevel(left / p.count));
    const double surprise = std::max(0.0, -tile.fine.Mismatch() - 0.3);
    information += surprise;
    // A tile that holds one straight edge says little.
    spread_information += surprise * 4 * cv::determinant(tile.tensor) / (trace * trace);
  }
  out.Add("evenness.best_mismatch", Quantile(mismatches, 0.15));
  out.Add("evenness.mismatch", Quantile(mismatches, 0.5));
  out.Add("evenness.worst_mismatch", Quantile(mismatches, 0.85));
  out.Add("evenness.fine_mismatch", Quantile(fine, 0.5));
  out.Add("evenness.shift", std::log(Quantile(shifts, 0.5) + 0.005));
  out.Add("evenness.worst_shift", std::log(Quantile(shifts, 0.85) + 0.005));
  out.Add("evenness.shifted_share", Quantile(explained, 0.5));
  out.Add("evenness.gain", std::log(Quantile(gains, 0.5) + 0.005));
  out.Add("evenness.residual_spread", Quantile(residuals, 0.85) - Quantile(residuals, 0.15));
  out.Add("extent.information", std::log1p(information));
  out.Add("extent.spread_information", std::log1p(spread_information));
  double fourth = 0;
  double second = 1e-6;
  for (const cv::Point p : s.points) {
    const double error = s.texture.a(p) - gain * s.texture.b(p);
    second += error * error;
    fourth += error * error * error * error;
  }
  out.Add("evenness.kurtosis", std::log1p(fourth * all.count / (second * second)));
}

}  // namespace copymove
