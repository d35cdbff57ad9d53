// How closely the two sides agree: in each band, in colour, and round the edge.
#include <string>

#include "detector/geometry/regions.h"
#include "detector/verdict/aligned_patch.h"

namespace copymove {
namespace {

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

// A paste is cut off from its new ground all the way round, and often leaves an edge there.
void MeasureSeam(const AlignedPatch& s, Measurements& out) {
  const DetailBand soft{Blur(s.overlay.a, 0.7), Blur(s.overlay.b, 0.7)};
  const cv::Mat1f difference = Minus(soft.a, soft.b);
  const float offset = Quantile(ValuesAt(difference, s.points), 0.5);
  const cv::Mat1f apart = cv::abs(difference - offset);
  const float usual = Quantile(ValuesAt(apart, s.points), 0.8) + 0.3F;
  const cv::Mat1b outside = Widened(s.region, 4) & s.overlay.valid;
  const std::vector<float> beyond =
      ValuesAt(apart, SamplePoints(outside & ~Widened(s.region, 1), 600));
  out.Add("outline.least_step", std::log((Quantile(beyond, 0.25) + 0.3) / usual));
  out.Add("outline.middle_step", std::log((Quantile(beyond, 0.5) + 0.3) / usual));
  out.Add("outline.most_step", std::log((Quantile(beyond, 0.8) + 0.3) / usual));
  const Points seam = SamplePoints(Widened(s.region, 2) & ~Interior(s.region, 1), 600);
  const auto edge_of = [&](const cv::Mat1f& side) {
    const cv::Mat1f detail = cv::abs(Minus(side, LocalMean(side, 5)));
    return std::log((Quantile(ValuesAt(detail, seam), 0.6) + 0.2) /
                    (Quantile(ValuesAt(detail, s.points), 0.6) + 0.2));
  };
  const std::array edges = {edge_of(soft.a), edge_of(soft.b)};
  out.Add("outline.edge", std::ranges::max(edges));
  out.Add("outline.one_sided_edge", std::abs(edges[0] - edges[1]));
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

// The blotches of colour that a sensor's noise leaves are not the same on two things.
void MeasureColourDetail(const AlignedPatch& s, const AlignedPair& pair, Measurements& out) {
  const double reach = 4 << s.layer;
  Products detail;
  for (std::size_t i = 0; i < s.points.size(); i += 1 + s.points.size() / 400) {
    const cv::Point2d at = (s.points[i] + s.overlay.frame.tl()) * (1 << s.layer);
    const cv::Point2d step = i % 4 < 2 ? cv::Point2d(reach, 0) : cv::Point2d(0, reach);
    const auto change = [&](const Scene& scene, const Warp& warp) {
      return ChromaAt(scene, Apply(warp, at + step / 2)) -
             ChromaAt(scene, Apply(warp, at - step / 2));
    };
    const cv::Vec2d a = change(*pair.link.a, {});
    const cv::Vec2d b = change(*pair.link.b, pair.link.warp) * (pair.link.inverted ? -1 : 1);
    const double size = cv::norm(a) + cv::norm(b) + 1;
    for (const int chroma : {0, 1}) detail.Add(a[chroma] / size, b[chroma] / size);
  }
  out.Add("colour.detail_mismatch", detail.Mismatch());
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
  MeasureOutline(whole, out);
  MeasureSeam(whole, out);
  MeasureColour(whole, pair, out);
  MeasureColourDetail(whole, pair, out);
  MeasureCompression(closest, pair, out);
}

}  // namespace copymove
