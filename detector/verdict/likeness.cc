// How closely the two sides agree: in each band, from tile to tile, in colour, and round the edge.
#include <string>

#include "detector/geometry/regions.h"
#include "detector/verdict/aligned_patch.h"

namespace copymove {
namespace {

constexpr int kTile = 10;

void MeasureBand(const AlignedPatch& s, int band, const std::string& topic, Measurements& out) {
  const std::span<const cv::Point> points = s.points;
  const Products all = s.Over(s.bands[band], points);
  const Products flat = s.Over(s.bands[band], points.first(points.size() / 3));
  const Products busy = s.Over(s.bands[band], points.last(points.size() / 3));
  out.Add(topic + "mismatch", all.Mismatch());
  out.Add(topic + "flat_mismatch", flat.Mismatch());
  out.Add(topic + "energy", LogLevel(all.Energy()));
  out.Add(topic + "flat_energy", LogLevel(flat.Energy()));
  out.Add(topic + "residual", LogLevel(all.Residual()));
  out.Add(topic + "edge_residual", LogLevel(busy.Residual()) - LogLevel(flat.Residual()));
  out.Add(topic + "imbalance", std::abs(std::log((all.aa + all.Blank()) / (all.bb + all.Blank()))));
}

void MeasureBands(const AlignedPatch& whole, const AlignedPatch& closest, Measurements& out) {
  MeasureBand(closest, 0, "fine.", out);
  MeasureBand(closest, 1, "fine.second_", out);
  const std::array<const char*, 4> topics = {"detail.first_", "detail.", "shape.", "shape.wide_"};
  std::array<double, 4> residuals{};
  for (int band = 0; band < 4; ++band) {
    MeasureBand(whole, band, topics[band], out);
    residuals[band] = LogLevel(whole.Over(whole.bands[band], whole.points).Residual());
  }
  // Noise and compression leave a residual that falls from band to band. Two things differ in all.
  out.Add("detail.slope", residuals[1] - residuals[0]);
  out.Add("shape.slope", residuals[2] - residuals[1]);
  out.Add("shape.wide_slope", residuals[3] - residuals[2]);
  const auto equal = std::ranges::count_if(closest.points, [&](cv::Point p) {
    return std::abs(closest.overlay.a(p) - closest.overlay.b(p)) < 0.1F;
  });
  out.Add("fine.equal_share",
          static_cast<double>(equal) / static_cast<double>(closest.points.size() + 1));
}

struct Tile {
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
      Tile tile;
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

// Two views of like things differ by small shifts and changes of light from place to place. A copy
// fits as well everywhere.
void MeasureTiles(const AlignedPatch& s, Measurements& out) {
  const Products all = s.Over(s.texture, s.points);
  const double gain = std::sqrt((all.aa + all.Blank()) / (all.bb + all.Blank()));
  std::vector<float> mismatches, fine, shifts, explained, gains, residuals;
  double information = 0;
  double spread_information = 0;
  for (const Tile& tile : TilesOf(s, gain)) {
    const Products& p = tile.texture;
    const double trace = cv::trace(tile.tensor) + 1e-6;
    const cv::Vec2d shift =
        (tile.tensor + 0.05 * trace * cv::Matx22d::eye()).solve(tile.pull, cv::DECOMP_LU);
    const double left = std::max(p.aa - 2 * gain * p.ab + gain * gain * p.bb, 0.0) + p.Blank();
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

// A paste's agreement ends at its outline. Like things have like surroundings.
void MeasureOutline(const AlignedPatch& s, Measurements& out) {
  const DetailBand plain{Texture(s.overlay.a), Texture(s.overlay.b)};
  const cv::Mat1b ring = Widened(s.region, 10) & ~Widened(s.region, 4);
  const Products outside = s.Over(plain, SamplePoints(ring & s.overlay.picture, 1200));
  const Products inside = s.Over(plain, s.points);
  const Products rim = s.Over(s.texture, SamplePoints(s.inner & ~Interior(s.inner, 3), 800));
  out.Add("outline.correlation", outside.Correlation());
  out.Add("outline.step", LogLevel(outside.Residual()) - LogLevel(inside.Residual()));
  out.Add("outline.energy", LogLevel(outside.Energy()) - LogLevel(inside.Energy()));
  out.Add("outline.rim", rim.Mismatch() - s.Over(s.texture, s.points).Mismatch());
  out.Add("outline.picture_share",
          cv::countNonZero(ring & s.overlay.picture) / (cv::countNonZero(ring) + 1.0));
}

cv::Vec2d ChromaAt(const Scene& scene, cv::Point2d at) {
  if (scene.colour.empty()) return {};
  const cv::Point p(std::clamp(cvRound(at.x), 1, scene.colour.cols - 2),
                    std::clamp(cvRound(at.y), 1, scene.colour.rows - 2));
  cv::Vec3i sum;
  for (const int dy : {-1, 1}) {
    for (const int dx : {-1, 1}) sum += cv::Vec3i(scene.colour(p.y + dy, p.x + dx));
  }
  return {(sum[0] - sum[1]) / 4.0, (sum[2] - sum[1]) / 4.0};
}

void MeasureColour(const AlignedPatch& s, const AlignedPair& pair, Measurements& out) {
  // Grey and the two chromas, on side a and then on side b.
  cv::Vec6d sums;
  cv::Matx66d squares;
  double count = 1e-9;
  const DetailBand soft{Blur(s.overlay.a, 2), Blur(s.overlay.b, 2)};
  for (std::size_t i = 0; i < s.points.size(); i += 1 + s.points.size() / 600) {
    const cv::Point p = s.points[i];
    const cv::Point2d at = (p + s.overlay.frame.tl()) * (1 << s.layer);
    const cv::Vec2d a = ChromaAt(*pair.link.a, at);
    const cv::Vec2d b =
        ChromaAt(*pair.link.b, Apply(pair.link.warp, at)) * (pair.link.inverted ? -1 : 1);
    const cv::Vec6d values(soft.a(p), a[0], a[1], soft.b(p), b[0], b[1]);
    sums += values;
    squares += values * values.t();
    ++count;
  }
  const cv::Vec6d mean = sums / count;
  const cv::Matx66d c = squares * (1 / count) - mean * mean.t();
  const Products grey{c(0, 0), c(0, 3), c(3, 3), 1};
  const Products chroma{c(1, 1) + c(2, 2), c(1, 4) + c(2, 5), c(4, 4) + c(5, 5), 1};
  out.Add("tone.offset", std::log(std::abs(mean[0] - mean[3]) + 0.1));
  out.Add("tone.spread", LogLevel(std::max(0.0, grey.aa + grey.bb - 2 * grey.ab)));
  out.Add("tone.residual", LogLevel(grey.Residual()));
  out.Add("tone.mismatch", grey.Mismatch());
  out.Add("colour.offset", std::log(std::hypot(mean[1] - mean[4], mean[2] - mean[5]) + 0.1));
  out.Add("colour.residual", LogLevel(chroma.Residual()));
  out.Add("colour.energy", LogLevel(chroma.Energy()));
  out.Add("colour.mismatch", chroma.Mismatch());
}

// How the sides' difference compares with what the image's last compression alone would cause.
void MeasureCompression(const AlignedPatch& s, const AlignedPair& pair, Measurements& out) {
  const std::optional<Compression>& compression = pair.link.a->compression;
  double excess = 0;
  if (compression) {
    const cv::Mat1f damage =
        Texture(Minus(Compress(s.overlay.b, s.overlay.frame.tl(), *compression), s.overlay.b));
    Products expected;
    for (const cv::Point p : s.points) expected.Add(damage(p), damage(p));
    const DetailBand plain{Texture(s.overlay.a), Texture(s.overlay.b)};
    excess = LogLevel(s.Over(plain, s.points).Residual()) - LogLevel(expected.Energy() + 0.01);
  }
  out.Add("compression.step",
          compression ? std::log1p(compression->steps(1, 1) + compression->steps(2, 2)) : 0);
  out.Add("compression.excess", excess);
  out.Add("compression.on_blocks", compression && KeepsJpegBlocks(pair.link.warp) ? 1 : 0);
  out.Add("compression.other_codec",
          pair.link.a->lossy_source || pair.link.b->lossy_source ? 1 : 0);
}

}  // namespace

void MeasureLikeness(const AlignedPatch& whole, const AlignedPatch& closest,
                     const AlignedPair& pair, Measurements& out) {
  MeasureBands(whole, closest, out);
  MeasureTiles(whole, out);
  MeasureOutline(whole, out);
  MeasureColour(whole, pair, out);
  MeasureCompression(closest, pair, out);
}

}  // namespace copymove
