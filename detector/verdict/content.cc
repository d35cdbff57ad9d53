// Whether what the pair shows is the kind of thing that repeats by nature: lines, patterns, print.
#include <array>
#include <complex>
#include <numeric>

#include "detector/verdict/aligned_patch.h"

namespace copymove {
namespace {

// In pixels.
constexpr int kFarthestLag = 24;

void MeasureGradients(const AlignedPatch& s, Measurements& out) {
  const cv::Mat1f& a = s.texture.a;
  const cv::Mat1f& b = s.texture.b;
  const auto gradient = [](const cv::Mat1f& plane, cv::Point p) {
    return std::complex<float>(plane(p.y, p.x + 1) - plane(p.y, p.x - 1),
                               plane(p.y + 1, p.x) - plane(p.y - 1, p.x));
  };
  Points points = s.points;
  std::erase_if(points,
                [&](cv::Point p) { return !cv::Rect(1, 1, a.cols - 2, a.rows - 2).contains(p); });
  std::complex<float> twice;
  std::complex<float> four_times;
  float total = 1e-6F;
  Products peaks;
  for (const cv::Point p : points) {
    const std::complex<float> g = gradient(a, p);
    const float squared = std::norm(g) + 1e-9F;
    total += squared;
    twice += g * g;
    four_times += g * g * g * g / squared;
    peaks.Add(std::abs(a(p)), 1);
  }
  // Along its edges, anything matches itself.
  const std::complex<float> weakest =
      std::polar(1.0F, -(std::arg(twice) + static_cast<float>(CV_PI)) / 2);
  Products along;
  for (const cv::Point p : points)
    along.Add((gradient(a, p) * weakest).real(), (gradient(b, p) * weakest).real());
  out.Add("content.one_way", std::abs(twice) / total);
  out.Add("content.right_angles", std::abs(four_times) / total);
  out.Add("content.upright", four_times.real() / total);
  out.Add("content.fullness", peaks.Correlation());
  out.Add("detail.mismatch_along_edges", along.Mismatch());
}

void MeasureLevels(const AlignedPatch& s, const Scene& scene, Measurements& out) {
  std::array<int, 256> histogram{};
  int flat = 0;
  int background = 0;
  for (const cv::Point p : s.points) {
    ++histogram[cv::saturate_cast<std::uint8_t>(s.overlay.a(p))];
    background += scene.IsBackground(s.overlay.a(p)) ? 1 : 0;
    flat += std::abs(s.bands[0].a(p)) < 0.05F ? 1 : 0;
  }
  const auto count = static_cast<double>(s.points.size() + 1);
  double entropy = 0;
  for (const int n : histogram) entropy -= n > 0 ? n / count * std::log(n / count) : 0;
  const auto share = [&](int from, int to) {
    return std::accumulate(&histogram[from], &histogram[to] + 1, 0) / count;
  };
  const std::vector<float> values = ValuesAt(s.overlay.a, s.points);
  const float low = Quantile(values, 0.03);
  const float high = Quantile(values, 0.97);
  out.Add("content.one_level", std::ranges::max(histogram) / count);
  out.Add("content.entropy", entropy);
  out.Add("content.clipped", share(0, 3) + share(250, 255));
  out.Add("content.background", background / count);
  out.Add("content.flat", flat / count);
  out.Add("content.range", std::log(high - low + 1));
  out.Add("content.lopsided", std::abs(2 * Quantile(values, 0.5) - low - high) / (high - low + 1));
  out.Add("content.drawn",
          1 - cv::countNonZero(s.region & s.overlay.picture) / (cv::countNonZero(s.region) + 1.0));
}

// The best that side a matches itself, or its own surroundings, a little way off.
void MeasureSelfLikeness(const AlignedPatch& s, const AlignedPair& pair, Measurements& out) {
  const cv::Mat1f& plane = pair.link.a->layers[s.layer].texture;
  constexpr std::size_t kPoints = 96;
  constexpr int kWidth = 2 * kFarthestLag + 1;
  const cv::Rect room(kFarthestLag, 0, plane.cols - 2 * kFarthestLag, plane.rows - kFarthestLag);
  cv::Mat1f ab = cv::Mat1f::zeros(kFarthestLag + 1, kWidth);
  cv::Mat1f bb = cv::Mat1f::zeros(ab.size());
  for (std::size_t i = 0; i < s.points.size(); i += 1 + s.points.size() / kPoints) {
    const cv::Point p = s.points[i] + s.overlay.frame.tl();
    if (!room.contains(p)) continue;
    const float value = plane(p);
    for (int dy = 0; dy <= kFarthestLag; ++dy) {
      const float* __restrict other = &plane(p.y + dy, p.x - kFarthestLag);
      float* __restrict products = ab[dy];
      float* __restrict squares = bb[dy];
      for (int x = 0; x < kWidth; ++x) {
        products[x] += value * other[x];
        squares[x] += other[x] * other[x];
      }
    }
  }
  std::array<float, 2> best{};
  for (int dy = 0; dy <= kFarthestLag; ++dy) {
    for (int x = 0; x < kWidth; ++x) {
      const int lag = std::max(dy, std::abs(x - kFarthestLag));
      if (lag < 4) continue;
      float& kept = best[lag > 10 ? 1 : 0];
      kept = std::max(kept, ab(dy, x) / std::sqrt(bb(dy, x) * bb(0, kFarthestLag) + 1e-6F));
    }
  }
  out.Add("pattern.near", best[0]);
  out.Add("pattern.far", best[1]);
}

// In a row of like things, the same step leads to one more, and half of it may too.
void MeasureRows(const AlignedPatch& s, const AlignedPair& pair, Measurements& out) {
  Points points;
  for (std::size_t i = 0; i < s.points.size(); i += 1 + s.points.size() / 300)
    points.push_back(s.points[i] + s.overlay.frame.tl());
  const auto fit = [&](const Warp& warp, int steps) {
    return AlignIn({pair.link.a, pair.link.b, warp, false, &Layer::texture, pair.link.inverted},
                   s.layer, points, Freedom::kAffine, steps);
  };
  const Warp& warp = pair.link.warp;
  const Alignment own = fit(warp, 0);
  double again = 0;
  if (pair.link.IsWithinOneScene()) {
    for (const Warp step : {warp * warp, warp.inv(), (warp + Warp()) * 0.5}) {
      // A mirror's second step leads home, and its inverse is itself.
      const cv::Point2d to = Apply(step, pair.a.box.tl());
      const double apart = std::min(cv::norm(to - cv::Point2d(pair.a.box.tl())),
                                    cv::norm(to - Apply(warp, pair.a.box.tl())));
      if (apart > (8 << s.layer) && IsPlausible(Tangent(step, pair.a.box.tl())))
        again = std::max(again, fit(step, 2).correlation);
    }
  }
  out.Add("pattern.again", again);
  out.Add("detail.misfit", std::log(std::min(own.residual, 10.0) + 1e-3));
}

}  // namespace

void MeasureContent(const AlignedPatch& whole, const AlignedPair& pair, Measurements& out) {
  MeasureGradients(whole, out);
  MeasureLevels(whole, *pair.link.a, out);
  MeasureSelfLikeness(whole, pair, out);
  MeasureRows(whole, pair, out);
  out.Add("extent.layer", whole.layer);
}

}  // namespace copymove
