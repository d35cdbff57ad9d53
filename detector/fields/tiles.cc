#include "detector/fields/tiles.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <iterator>
#include <opencv2/imgproc.hpp>
#include <span>
#include <utility>

#include "detector/image/filters.h"

namespace copymove {
namespace {

// A second exposure agrees at the smaller sizes, and a nearly blank copy only at the largest.
constexpr std::array<double, 3> kMeasuredPixels = {90 * 90, 180 * 180, 360 * 360};
constexpr double kNoisePixels = 800 * 800;
constexpr int kTileSide = 8;  // In pixels.
// In grey levels: a tile with less detail than this on both sides is blank.
constexpr double kBlankDetail = 0.15;
// Among sparse nuclei most tiles hold only noise, so these shares of the strongest are tried too.
constexpr std::array<double, 4> kStrongestShares = {1, 0.5, 0.25, 0.125};
// A line or an edge fits anywhere along itself. So a tile counts whole if, slid any of these ways,
// it keeps no more than the first share of its correlation, and not at all from the second.
constexpr std::array<std::array<int, 2>, 8> kSlides = {
    {{3, 0}, {3, 1}, {2, 2}, {1, 3}, {0, 3}, {-1, 3}, {-2, 2}, {-3, 1}}};
constexpr double kKeptByDetail = 0.3;
constexpr double kKeptByLine = 0.75;
// Two specimens of one kind, lined up as well as they can be, reach this median.
constexpr double kAlikeByNature = 0.4;
// Lanes, lattices and rulers reach so many times what they do with themselves, slid along.
constexpr double kOverPattern = 1.25;
// Like shapes, such as two tubes, agree along their outlines alone, and one field agrees all over.
// The errors count for the first where little of the overlap agrees, and the second where all does.
constexpr double kOfOutline = 0.8;
constexpr double kOfWhole = 1.2;
// A tile agrees if it is no further than this below the median.
constexpr double kAsTheMedian = 0.1;
// The logarithm of one side's energy over the other's, in tiles with nothing written on them, and
// in those under words.
constexpr double kClearExcess = 0.3;
constexpr double kCoveredExcess = 1.2;
// Closer agreement says no more.
constexpr double kClosestAgreement = 0.95;

struct Tile {
  std::array<double, 2> energies;  // Of each side, in squared grey levels.
  double correlation;
  double weight = 1;
  double strength = 0;  // The greater energy, each in units of its side's usual one.
};

struct TileSums {
  [[nodiscard]] double Correlation() const { return ab / std::sqrt(aa * bb + 1e-6); }

  float aa = 0;
  float ab = 0;
  float bb = 0;
};

// Side b is read `slide` further on.
TileSums SumsOver(const PanelOverlap& detail, const cv::Rect& tile, cv::Point slide) {
  const cv::Rect both = tile & (cv::Rect({}, detail.b.size()) - slide);
  TileSums sums;
  for (int y = both.y; y < both.br().y; ++y) {
    const float* a = &detail.a(y, both.x);
    const float* b = &detail.b(y + slide.y, both.x + slide.x);
    for (int x = 0; x < both.width; ++x) {
      sums.aa += a[x] * a[x];
      sums.ab += a[x] * b[x];
      sums.bb += b[x] * b[x];
    }
  }
  return sums;
}

double WeightOf(const PanelOverlap& detail, const cv::Rect& tile, double correlation) {
  double kept = 0;
  for (const auto& [x, y] : kSlides) {
    kept = std::max(kept, SumsOver(detail, tile, {x, y}).Correlation() +
                              SumsOver(detail, tile, {-x, -y}).Correlation());
  }
  return std::clamp((kKeptByLine - kept / (2 * correlation)) / (kKeptByLine - kKeptByDetail), 0.0,
                    1.0);
}

// Both sides filtered, and 0 where they are not valid.
PanelOverlap DetailOf(const PanelOverlap& overlap, cv::Mat1f (*filter)(const cv::Mat1f&)) {
  PanelOverlap detail{overlap.to_image, filter(overlap.a), filter(overlap.b), overlap.valid};
  for (cv::Mat1f* side : {&detail.a, &detail.b}) side->setTo(0, ~overlap.valid);
  return detail;
}

template <class Value>
double QuantileOf(std::span<const Tile> tiles, const Value& value, double share) {
  std::vector<float> values;
  for (const Tile& tile : tiles) values.push_back(static_cast<float>(std::invoke(value, tile)));
  return Quantile(values, share);
}

enum class Lines { kCount, kDiscount };

// Those that show anything, the strongest first.
std::vector<Tile> TilesOf(const PanelOverlap& detail, Lines lines) {
  const cv::Size size = detail.a.size();
  const int columns = std::max(cvRound(1.0 * size.width / kTileSide), 1);
  const int rows = std::max(cvRound(1.0 * size.height / kTileSide), 1);
  const auto corner = [&](int x, int y) {
    return cv::Point(x * size.width / columns, y * size.height / rows);
  };
  std::vector<Tile> tiles;
  for (int i = 0; i < rows * columns; ++i) {
    const cv::Rect box(corner(i % columns, i / columns), corner(i % columns + 1, i / columns + 1));
    const double count = cv::countNonZero(detail.valid(box));
    const TileSums sums = SumsOver(detail, box, {});
    if (2 * count < box.area() || std::max(sums.aa, sums.bb) < count * kBlankDetail * kBlankDetail)
      continue;
    Tile tile{{sums.aa / count, sums.bb / count}, sums.Correlation()};
    if (lines == Lines::kDiscount && tile.correlation >= kAlikeByNature)
      tile.weight = WeightOf(detail, box, tile.correlation);
    if (tile.weight > 0) tiles.push_back(tile);
  }
  for (const int side : {0, 1}) {
    const double usual = QuantileOf(
        tiles, [&](const Tile& tile) { return tile.energies[side]; }, 0.75);
    for (Tile& tile : tiles)
      tile.strength = std::max(tile.strength, tile.energies[side] / (usual + 1e-3));
  }
  std::ranges::stable_sort(tiles, std::greater(), &Tile::strength);
  return tiles;
}

// If the weaker tiles hold only each exposure's own noise, gives all the correlation that they
// would have without it.
void AllowForNoise(const PanelOverlap& overlap, std::span<Tile> tiles) {
  constexpr std::size_t kLeastTiles = 16;
  constexpr double kUnrelated = 0.3;
  // White noise has 0.12 times as much energy in the texture as in the grain. Compression takes
  // more of the grain.
  constexpr double kTextureOfGrain = 0.18;
  // No more than the rest of a tile is put down to noise.
  constexpr double kLeastSignal = 0.6;
  const auto weaker = tiles.subspan(tiles.size() / 2);
  if (tiles.size() < kLeastTiles || QuantileOf(weaker, &Tile::correlation, 0.5) >= kUnrelated)
    return;
  const Points points = SamplePoints(overlap.valid, 400);
  for (const int side : {0, 1}) {
    const cv::Mat1f& values = side == 0 ? overlap.a : overlap.b;
    const cv::Mat1f grain = LocalMean(Square(Minus(values, LocalMean(values, 3))), 9);
    const double noise =
        std::min(QuantileOf(
                     weaker, [&](const Tile& tile) { return tile.energies[side]; }, 0.5),
                 kTextureOfGrain * Quantile(ValuesAt(grain, points), 0.3));
    for (Tile& tile : tiles) {
      const double signal = std::max(kLeastSignal, 1 - noise / (tile.energies[side] + 1e-9));
      tile.correlation = std::min(1.0, tile.correlation / std::sqrt(signal));
    }
  }
}

// How well the detail fits itself at its best other peak.
double Periodicity(const cv::Mat1f& detail) {
  constexpr int kReach = 24;
  constexpr int kOwnPeak = 4;
  const cv::Size size(cv::getOptimalDFTSize(detail.cols + kReach),
                      cv::getOptimalDFTSize(detail.rows + kReach));
  cv::Mat1f fits(size, 0.0F);
  Evened(detail, 2 * kTileSide + 1).copyTo(fits(cv::Rect({}, detail.size())));
  cv::dft(fits, fits);
  cv::mulSpectrums(fits, fits, fits, 0, true);
  cv::idft(fits, fits);
  const auto at = [&](int x, int y) {
    return fits((y + size.height) % size.height, (x + size.width) % size.width);
  };
  double best = 0;
  const cv::Size reach(std::min(kReach, detail.cols / 2), std::min(kReach, detail.rows / 2));
  for (int y = 0; y <= reach.height; ++y) {
    for (int x = -reach.width; x <= reach.width; ++x) {
      if (x * x + y * y <= kOwnPeak * kOwnPeak ||
          at(x, y) < std::max({at(x + 1, y), at(x - 1, y), at(x, y + 1), at(x, y - 1)}))
        continue;
      const double left =
          1.0 * (detail.cols - std::abs(x)) * (detail.rows - y) / detail.size().area();
      best = std::max(best, at(x, y) / left);
    }
  }
  return best / (at(0, 0) + 1e-6);
}

// The tiles that are left clear by words written all over one side. Empty if there are no such
// words.
std::vector<Tile> Uncovered(std::span<const Tile> tiles, int covered) {
  const auto excess = [covered](const Tile& tile) {
    return std::log((tile.energies[covered] + 1) / (tile.energies[1 - covered] + 1));
  };
  const double usual = QuantileOf(tiles, excess, 0.2);
  std::vector<Tile> clear;
  if (std::abs(usual) > kClearExcess || QuantileOf(tiles, excess, 0.7) < kCoveredExcess)
    return clear;
  std::ranges::copy_if(tiles, std::back_inserter(clear),
                       [&](const Tile& tile) { return excess(tile) < usual + kClearExcess; });
  return clear;
}

// `room` is the number of tiles that the overlap could hold.
TileAgreement BestAgreement(std::span<const Tile> tiles, double room, double innocent) {
  const auto fisher = [](double r) { return std::atanh(std::clamp(r, 0.0, kClosestAgreement)); };
  TileAgreement best;
  for (const double share : kStrongestShares) {
    const int count = cvRound(share * static_cast<double>(tiles.size()));
    const double median = QuantileOf(tiles.first(count), &Tile::correlation, 0.5);
    double weight = 0;
    double agreeing = 0;
    for (const Tile& tile : tiles.first(count)) {
      weight += tile.weight;
      agreeing += tile.correlation > median - kAsTheMedian ? 1 : 0;
    }
    const double errors = (fisher(median) - fisher(innocent)) * std::sqrt(weight) *
                          std::lerp(kOfOutline, kOfWhole, std::min(1.0, agreeing / room));
    if (errors > best.errors) best = {count, median, errors};
  }
  return best;
}

cv::Mat1f GrainOf(const cv::Mat1f& values) {
  const cv::Mat1f soft = Blur(values, 0.5);
  return Minus(soft, LocalMean(soft, 3));
}

}  // namespace

double SharedNoise(const PanelLink& link) {
  const std::optional<PanelOverlap> overlap = OverlapOf(link, kNoisePixels);
  if (!overlap) return 0;
  const std::vector<Tile> tiles = TilesOf(DetailOf(*overlap, GrainOf), Lines::kCount);
  return QuantileOf(std::span(tiles).subspan(tiles.size() / 2), &Tile::correlation, 0.5);
}

FieldPair MeasureFields(const PanelLink& link) {
  FieldPair pair{link};
  std::size_t before = 0;
  for (const double pixels : kMeasuredPixels) {
    const std::optional<PanelOverlap> overlap = OverlapOf(link, pixels);
    if (!overlap || std::exchange(before, overlap->a.total()) == overlap->a.total()) continue;
    const PanelOverlap detail = DetailOf(*overlap, Texture);
    std::vector<Tile> tiles = TilesOf(detail, Lines::kDiscount);
    AllowForNoise(*overlap, tiles);
    const double room = 1.0 * detail.a.size().area() / (kTileSide * kTileSide);
    const auto weigh = [&](std::span<const Tile> some, const cv::Mat1f& content, bool is_covered) {
      if (BestAgreement(some, room, kAlikeByNature).errors <= pair.agreement.errors) return;
      const double innocent = std::max(kAlikeByNature, kOverPattern * Periodicity(content));
      const TileAgreement agreement = BestAgreement(some, room, innocent);
      if (agreement.errors <= pair.agreement.errors) return;
      pair.agreement = agreement;
      pair.is_covered = is_covered;
    };
    weigh(tiles, detail.a + detail.b, false);
    weigh(Uncovered(tiles, 0), detail.b, true);
    weigh(Uncovered(tiles, 1), detail.a, true);
  }
  if (pair.agreement.errors > 0) pair.noise = SharedNoise(link);
  return pair;
}

}  // namespace copymove
