#include "detector/verification/evidence.h"

#include <algorithm>
#include <cmath>
#include <span>

#include "detector/regions.h"
#include "detector/verification/alignment.h"
#include "detector/verification/filters.h"
#include "detector/verification/overlay.h"

namespace copymove {
namespace {

using Points = std::vector<cv::Point>;

constexpr std::size_t kMaxPoints = 20000;
constexpr std::size_t kMinPoints = 40;
// Sides that differ more in size than this differ in sharpness too.
constexpr double kResampledScale = 1.15;
constexpr double kFineSigma = 0.8;
constexpr double kMiddleSigma = 1.4;
// In grey levels: values this close are equal, and values this close are one background.
constexpr float kEqual = 0.01F;
constexpr float kBackgroundSpread = 4;
// An image is a page if this share of it is one perfectly flat level, and compression ripples that
// level by up to this much.
constexpr double kPageShare = 0.15;
constexpr float kPageRipple = 12;

struct Bands {
  explicit Bands(const cv::Mat1f& pixels)
      : smooth(Blur(pixels, kFineSigma)),
        fine(pixels - smooth),
        middle(smooth - Blur(smooth, kMiddleSigma)) {}

  cv::Mat1f smooth, fine, middle;
};

// With `energy`, each point is divided by that plus `floor`.
Products MeanProducts(const cv::Mat1f& a, const cv::Mat1f& b, std::span<const cv::Point> points,
                      const cv::Mat1f& energy = {}, double floor = 0) {
  Products mean;
  for (const cv::Point p : points) {
    const double weight =
        1 / (static_cast<double>(points.size()) * (energy.empty() ? 1 : energy(p) + floor));
    mean.aa += weight * a(p) * a(p);
    mean.ab += weight * a(p) * b(p);
    mean.bb += weight * b(p) * b(p);
  }
  return mean;
}

// 255 where a window of that size holds one level on either side.
cv::Mat1b Plateaus(const Overlay& overlay, int size) {
  const cv::Mat1b window = cv::Mat1b::ones(size, size);
  cv::Mat1f range_a;
  cv::Mat1f range_b;
  cv::morphologyEx(overlay.a, range_a, cv::MORPH_GRADIENT, window);
  cv::morphologyEx(overlay.b, range_b, cv::MORPH_GRADIENT, window);
  return Least(range_a, range_b) < kEqual;
}

cv::Mat1b Specks(const cv::Mat1f& pixels, std::optional<float> page_level) {
  cv::Mat1b ring = cv::Mat1b::ones(3, 3);
  ring(1, 1) = 0;
  cv::Mat1f highest;
  cv::Mat1f lowest;
  cv::dilate(pixels, highest, ring);
  cv::erode(pixels, lowest, ring);
  cv::Mat1b specks = (pixels > highest + kEqual) | (pixels < lowest - kEqual);
  if (page_level) {
    cv::Mat1b near_page;
    cv::dilate(cv::abs(pixels - *page_level) < kPageRipple, near_page, DiscOf(3));
    specks.setTo(0, near_page);
  }
  return specks;
}

std::optional<float> PageLevel(const Scene& scene) {
  const cv::Mat1f& grey = scene.grey;
  constexpr int kPatch = 4;
  const int pitch = std::max(kPatch, cvRound(std::sqrt(grey.total()) / 100));
  std::array<int, 256> blanks{};
  int patches = 0;
  for (int y = 0; y + kPatch <= grey.rows; y += pitch) {
    for (int x = 0; x + kPatch <= grey.cols; x += pitch) {
      if (!scene.ignored.empty() && scene.ignored(y, x) != 0) continue;
      const cv::Mat1f patch = grey(cv::Rect(x, y, kPatch, kPatch));
      ++patches;
      if (std::all_of(patch.begin(), patch.end(), [&](float v) { return v == grey(y, x); })) {
        ++blanks[cv::saturate_cast<std::uint8_t>(grey(y, x))];
      }
    }
  }
  const auto* commonest = std::ranges::max_element(blanks);
  if (*commonest <= kPageShare * patches) return std::nullopt;
  return static_cast<float>(commonest - blanks.data());
}

double ShareIn(const cv::Mat1b& mask, const Points& points) {
  return static_cast<double>(
             std::ranges::count_if(points, [&](cv::Point p) { return mask(p) != 0; })) /
         static_cast<double>(points.size());
}

void MeasureBackground(std::vector<float> levels, Evidence& evidence) {
  cv::Scalar mean;
  cv::Scalar deviation;
  cv::meanStdDev(levels, mean, deviation);
  evidence.contrast = deviation[0];
  std::ranges::sort(levels);
  std::size_t most = 0;
  for (std::size_t low = 0, high = 0; high < levels.size(); ++high) {
    while (levels[high] - levels[low] > 2 * kBackgroundSpread) ++low;
    most = std::max(most, high - low + 1);
  }
  evidence.background = static_cast<double>(most) / static_cast<double>(levels.size());
}

double WeakestCorrelation(const cv::Mat1f& a, const cv::Mat1f& b, const Points& points) {
  const auto slopes = [](const cv::Mat1f& image) {
    std::array<cv::Mat1f, 2> along;
    cv::Sobel(image, along[0], CV_32F, 1, 0);
    cv::Sobel(image, along[1], CV_32F, 0, 1);
    return along;
  };
  const auto [ax, ay] = slopes(a);
  const auto [bx, by] = slopes(b);
  const Products tensor = MeanProducts(ax + bx, ay + by, points);
  const double strongest = std::atan2(2 * tensor.ab, tensor.aa - tensor.bb) / 2;
  const double x = -std::sin(strongest);
  const double y = std::cos(strongest);
  return MeanProducts(x * ax + y * ay, x * bx + y * by, points).Correlation();
}

double TypicalEnergy(const cv::Mat1f& difference, const Points& points) {
  return Quantile(ValuesAt(LocalMean(Square(Blur(difference, kFineSigma)), 7), points), 0.5);
}

double CompressionRatio(const Overlay& overlay, const Points& points,
                        const Compression& compression) {
  // Each side is compressed on a grid that it has not met, or it would hardly change.
  const auto damage = [&](const cv::Mat1f& side, cv::Point shift) {
    return TypicalEnergy(Compress(side, overlay.frame.tl() + shift, compression) - side, points);
  };
  const double one_pass =
      (damage(overlay.a, {3, 5}) + std::max(damage(overlay.b, {0, 0}), damage(overlay.b, {4, 3}))) /
      2;
  return TypicalEnergy(overlay.a - overlay.b, points) / (one_pass + 0.01);
}

}  // namespace

double Products::Correlation() const { return ab / std::sqrt(aa * bb + 1e-12); }

Context GatherContext(const Scene& scene) {
  return {EstimateCompression(scene.grey), PageLevel(scene)};
}

Evidence GatherEvidence(const Pair& pair, const Scene& scene, const Context& context) {
  Overlay overlay = LayOver(scene, pair.map, Inflate(pair.a.box, 8));
  Points points =
      SamplePoints(Interior(MaskIn(pair.a, overlay.frame) & overlay.valid, 4), kMaxPoints);
  Evidence evidence;
  if (points.size() < kMinPoints) return evidence;

  const cv::Mat1b blank = Plateaus(overlay, 3);
  cv::Mat1b near_plateau;
  cv::dilate(Plateaus(overlay, 2), near_plateau, DiscOf(3));
  evidence.blank = ShareIn(blank, points);
  evidence.noisy_area = pair.a.area * (1 - ShareIn(near_plateau, points));
  evidence.specks = pair.a.area * ShareIn(Specks(overlay.a, context.page_level), points);
  MeasureBackground(ValuesAt(overlay.a, points), evidence);
  std::erase_if(points, [&](cv::Point p) { return blank(p) != 0; });
  if (points.size() < kMinPoints) return evidence;
  evidence.area = pair.a.area * (1 - evidence.blank);

  evidence.toned = MatchTone(overlay, points);
  if (PoseOf(pair.map).scale > kResampledScale) MatchSharpness(overlay, points);
  const Bands a(overlay.a);
  const Bands b(overlay.b);
  const cv::Mat1f fine_energy = LocalMean(Square(a.fine) + Square(b.fine), 5);
  const cv::Mat1f middle_energy = LocalMean(Square(a.middle) + Square(b.middle), 7);
  if (context.compression) {
    evidence.compression_ratio = CompressionRatio(overlay, points, *context.compression);
  }
  evidence.fine = MeanProducts(a.fine, b.fine, points);
  evidence.middle = MeanProducts(a.middle, b.middle, points);
  std::ranges::stable_sort(points, {}, [&](cv::Point p) { return middle_energy(p); });
  evidence.fine_where_flat =
      MeanProducts(a.fine, b.fine, std::span(points).first(points.size() / 4));

  // A few stray pixels in the outline must not outweigh the rest.
  const cv::Mat1f strays =
      LocalMean(Square(a.smooth - b.smooth), 3) / (middle_energy + fine_energy + 0.05);
  const float usual = Quantile(ValuesAt(strays, points), 0.9);
  std::erase_if(points, [&](cv::Point p) { return strays(p) > usual; });

  evidence.misfit = Align(Texture(overlay.a), Texture(overlay.b), points, Affine::eye(), 0).misfit;
  evidence.weakest_correlation = WeakestCorrelation(a.middle, b.middle, points);
  const double fine = MeanProducts(a.fine, b.fine, points, fine_energy, 0.05).Correlation();
  const double middle = MeanProducts(a.middle, b.middle, points, middle_energy, 0.02).Correlation();
  evidence.unshared = std::sqrt(std::max(0.0, (1 - fine) * (1 - middle)));
  return evidence;
}

}  // namespace copymove
