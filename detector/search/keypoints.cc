#include "detector/search/keypoints.h"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <opencv2/core/hal/hal.hpp>
#include <opencv2/imgproc.hpp>
#include <string_view>
#include <unordered_map>

#include "detector/geometry/regions.h"
#include "detector/image/filters.h"
#include "detector/image/planes.h"
#include "detector/image/resample_kernel.h"

namespace copymove {
namespace {

// Each layer is blurred to this sigma, in its own pixels, and then on in steps that double it.
constexpr float kFirstSigma = 1.15F;
constexpr int kSteps = 3;
// In grey levels.
constexpr float kMinContrast = 0.12F;
// A blob this many times as curved one way as the other is an edge.
constexpr float kEdgeRatio = 10;
// The description is of a square of so many samples, each this many sigmas from the next.
constexpr int kGrid = 16;
constexpr float kSampleSpacing = 0.7F;
constexpr int kCells = 4;
constexpr int kBorder = 3;
// Keypoints compete within squares of so many pixels of their layer, so that faint parts get some.
constexpr int kRivalrySide = 32;
// The rank of a blob doubles so many times with each coarser layer, since those survive resizing.
constexpr float kCoarseBonus = 0.7F;
// A seed is aligned in the layer where its blob's sigma is about so many pixels.
constexpr double kSigmaInPixels = 1.7;

struct Blob {
  cv::Point2f at;  // In its layer.
  float sigma;
  float contrast;
  int layer;
  int step;
  float rank = 0;
};

struct Octave {
  std::array<cv::Mat1f, kSteps + 3> blurred;
};

float SigmaAt(float step) { return kFirstSigma * std::exp2((step - 1) / kSteps); }

cv::Mat1f BlurInBands(const cv::Mat1f& plane, double sigma) {
  cv::Mat1f result(plane.size());
  ForEachBand(plane.rows,
              [&](cv::Range rows) { BlurInto(plane.rowRange(rows), sigma, result[rows.start]); });
  return result;
}

Octave MakeOctave(const cv::Mat1f& grey) {
  Octave octave;
  float had = 0.5;
  for (int step = 0; step < std::ssize(octave.blurred); ++step) {
    const float sigma = SigmaAt(static_cast<float>(step));
    // Blur cuts its Gaussian at two sigmas, which narrows it.
    constexpr double kWidening = 1.04;
    octave.blurred[step] = BlurInBands(step == 0 ? grey : octave.blurred[step - 1],
                                       kWidening * std::sqrt(sigma * sigma - had * had));
    had = sigma;
  }
  return octave;
}

// Where the parabola through three evenly spaced values peaks, from the middle one.
float Peak(float before, float at, float after) {
  const float bend = before + after - 2 * at;
  return bend == 0 ? 0 : std::clamp((before - after) / (2 * bend), -0.5F, 0.5F);
}

// `d` holds the differences of Gaussians at the step below, at the step, and above.
void AddIfBlob(const cv::Mat1f* d, cv::Point p, Blob blob, std::vector<Blob>& blobs) {
  const float value = d[1](p);
  for (const int s : {0, 2, 1}) {
    float beyond = 0;
    for (int y = p.y - 1; y <= p.y + 1; ++y) {
      for (int x = p.x - 1; x <= p.x + 1; ++x)
        beyond = std::max(+beyond, (d[s](y, x) - value) * value);
    }
    if (beyond > 0) return;
  }
  const auto at = [&](int dx, int dy) { return d[1](p.y + dy, p.x + dx); };
  const float xx = at(1, 0) + at(-1, 0) - 2 * value;
  const float yy = at(0, 1) + at(0, -1) - 2 * value;
  const float xy = (at(1, 1) + at(-1, -1) - at(1, -1) - at(-1, 1)) / 4;
  const float determinant = xx * yy - xy * xy;
  if ((xx + yy) * (xx + yy) * kEdgeRatio >= (kEdgeRatio + 1) * (kEdgeRatio + 1) * determinant)
    return;
  blob.at += cv::Point2f(Peak(at(-1, 0), value, at(1, 0)), Peak(at(0, -1), value, at(0, 1)));
  blob.sigma = SigmaAt(static_cast<float>(blob.step) + Peak(d[0](p), value, d[2](p)));
  blob.contrast = std::abs(value);
  blobs.push_back(blob);
}

std::vector<Blob> BlobsInBand(const Octave& octave, const cv::Mat1b& kinds, int layer,
                              cv::Range rows) {
  // Only pictures have keypoints, and in a figure they are the lesser part.
  const cv::Rect inner(kBorder, kBorder, kinds.cols - 2 * kBorder, kinds.rows - 2 * kBorder);
  const cv::Rect box =
      (cv::boundingRect(kinds.rowRange(rows) == kPicture) + cv::Point(0, rows.start)) & inner;
  std::vector<Blob> blobs;
  if (inner.empty() || box.empty()) return blobs;
  const cv::Rect read = Inflate(box, 1);
  std::array<cv::Mat1f, kSteps + 2> d;
  for (int s = 0; s < std::ssize(d); ++s)
    d[s] = Minus(octave.blurred[s](read), octave.blurred[s + 1](read));
  std::vector<std::uint8_t> peaks(read.width);
  for (int step = 1; step <= kSteps; ++step) {
    for (int y = 1; y < read.height - 1; ++y) {
      const float* up = d[step][y - 1];
      const float* v = d[step][y];
      const float* down = d[step][y + 1];
      const int end = read.width - 1;
      WithWideVectors([=, marks = peaks.data()] {
        std::uint8_t* __restrict peak = marks;
        for (int x = 1, stop = end; x < stop; ++x) {
          const float high = std::max(std::max(+v[x - 1], +v[x + 1]), std::max(+up[x], +down[x]));
          const float low = std::min(std::min(+v[x - 1], +v[x + 1]), std::min(+up[x], +down[x]));
          peak[x] = static_cast<int>(v[x] > std::max(high, +kMinContrast)) |
                    static_cast<int>(v[x] < std::min(low, -kMinContrast));
        }
      });
      const std::string_view row(reinterpret_cast<const char*>(peaks.data()), end);
      for (std::size_t at = row.find(1); at < row.size(); at = row.find(1, at + 1)) {
        const cv::Point p(static_cast<int>(at), y);
        if (kinds(read.tl() + p) == kPicture)
          AddIfBlob(&d[step - 1], p, {read.tl() + p, 0, 0, layer, step}, blobs);
      }
    }
  }
  return blobs;
}

// Strong blobs first, but each is held back by the stronger ones near it.
void KeepBest(std::vector<Blob>& blobs, std::size_t count) {
  SortBy(blobs, [](const Blob& blob) { return -blob.contrast; });
  std::unordered_map<int, float> competing;
  for (Blob& blob : blobs) {
    const cv::Point square(static_cast<int>(blob.at.x), static_cast<int>(blob.at.y));
    const float place =
        ++competing[blob.layer << 24 | square.y / kRivalrySide << 12 | square.x / kRivalrySide];
    blob.rank =
        std::sqrt(blob.contrast) * std::exp2(kCoarseBonus * static_cast<float>(blob.layer)) / place;
  }
  SortBy(blobs, [](const Blob& blob) { return -blob.rank; });
  blobs.resize(std::min(blobs.size(), count));
}

// A square of samples, row by row.
template <int kSide>
struct Samples {
  static constexpr int kRoom = (kSide * kSide / kInterpolatedRun + 1) * kInterpolatedRun;
  const float* operator[](int row) const { return &values[row * kSide]; }

  std::array<float, kRoom> values;
};

// `along` is the step from one column of samples to the next.
template <int kSide>
Samples<kSide> SampleSquare(const PlaneWindow& plane, cv::Point2f centre, cv::Point2f along) {
  constexpr int kRoom = Samples<kSide>::kRoom;
  using Axes = std::array<std::array<float, kRoom>, 2>;
  static constexpr Axes kGridPlaces = [] {
    Axes grid{};
    for (int i = 0; i < kSide * kSide; ++i) {
      const int row = i / kSide;
      grid[0][i] = static_cast<float>(i % kSide) - (kSide - 1) / 2.0F;
      grid[1][i] = static_cast<float>(row) - (kSide - 1) / 2.0F;
    }
    return grid;
  }();
  const cv::Point2f last(static_cast<float>(plane.width) - 1.01F,
                         static_cast<float>(plane.height) - 1.01F);
  Axes places;
  for (int i = 0; i < kRoom; ++i) {
    const cv::Point2f at =
        centre + kGridPlaces[0][i] * along + kGridPlaces[1][i] * cv::Point2f(-along.y, along.x);
    places[0][i] = std::min(std::max(+at.x, 0.0F), +last.x);
    places[1][i] = std::min(std::max(+at.y, 0.0F), +last.y);
  }
  Samples<kSide> samples;
  InterpolateAt(plane, places[0].data(), places[1].data(), kRoom, samples.values.data());
  return samples;
}

// The commonest direction of the gradients round the blob.
float Direction(const PlaneWindow& plane, const Blob& blob) {
  constexpr int kSide = 11;
  constexpr int kBins = 24;
  const Samples<kSide> s = SampleSquare<kSide>(plane, blob.at, {0.9F * blob.sigma, 0});
  // For each sample but those of the first and last row.
  constexpr int kCount = kSide * (kSide - 2);
  std::array<std::array<float, kCount>, 2> slopes;
  std::array<float, kCount> weights;
  for (int i = 0; i < kCount; ++i) {
    const cv::Point2f g(s[1][i + 1] - s[1][i - 1], s[2][i] - s[0][i]);
    const cv::Point from_centre(i % kSide - kSide / 2, i / kSide + 1 - kSide / 2);
    const int nearness = std::max(20 - from_centre.dot(from_centre), 0);
    slopes[0][i] = g.x;
    slopes[1][i] = g.y;
    weights[i] = std::sqrt(g.dot(g)) * static_cast<float>(nearness * nearness);
  }
  std::array<float, kCount> degrees;
  cv::hal::fastAtan32f(slopes[1].data(), slopes[0].data(), degrees.data(), kCount, true);
  std::array<float, kBins + 2> bins{};
  for (int i = 0; i < kCount; ++i) {
    if (weights[i] == 0) continue;
    const float place = degrees[i] * kBins / 360;
    const int bin = static_cast<int>(place);
    const float part = place - static_cast<float>(bin);
    bins[bin] += weights[i] * (1 - part);
    bins[bin + 1] += weights[i] * part;
  }
  bins[0] += bins[kBins];
  bins[1] += bins[kBins + 1];
  const auto near = [&](int bin) { return bins[(bin + kBins) % kBins]; };
  std::array<float, kBins> smooth;
  for (int b = 0; b < kBins; ++b)
    smooth[b] = 6 * near(b) + 4 * (near(b - 1) + near(b + 1)) + near(b - 2) + near(b + 2);
  const auto best = std::ranges::max_element(smooth) - smooth.begin();
  const float aside =
      Peak(smooth[(best + kBins - 1) % kBins], smooth[best], smooth[(best + 1) % kBins]);
  return (static_cast<float>(best) + aside) * 2 * std::numbers::pi_v<float> / kBins;
}

// How much the sample in each column counts toward each cell: a tent, fading to the rim.
constexpr std::array<std::array<float, kGrid>, kCells> kCellWeights = [] {
  std::array<std::array<float, kGrid>, kCells> weights{};
  for (int cell = 0; cell < kCells; ++cell) {
    for (int i = 0; i < kGrid; ++i) {
      const float apart =
          (static_cast<float>(i) + 0.5F) * kCells / kGrid - (static_cast<float>(cell) + 0.5F);
      const float out = (static_cast<float>(i) + 0.5F) * 2 / kGrid - 1;
      weights[cell][i] = std::max(0.0F, 1 - std::max(apart, -apart)) * (1 - 0.4F * out * out);
    }
  }
  return weights;
}();

// For each cell, by rows: the gradient to the right, to the left, down and up.
using Histograms = std::array<std::array<cv::Vec4f, kCells>, kCells>;

Histograms GradientHistograms(const Samples<kGrid + 1>& s) {
  Histograms cells{};
  for (int y = 0; y < kGrid; ++y) {
    std::array<cv::Vec4f, kGrid> row;
    for (int x = 0; x < kGrid; ++x) {
      const float gx = s[y][x + 1] + s[y + 1][x + 1] - s[y][x] - s[y + 1][x];
      const float gy = s[y + 1][x] + s[y + 1][x + 1] - s[y][x] - s[y][x + 1];
      row[x] = {std::max(gx, 0.0F), std::max(-gx, 0.0F), std::max(gy, 0.0F), std::max(-gy, 0.0F)};
    }
    for (int column = 0; column < kCells; ++column) {
      cv::Vec4f sum;
      for (int x = std::max(0, 4 * column - 2); x < std::min(kGrid, 4 * column + 6); ++x)
        sum += kCellWeights[column][x] * row[x];
      for (int cell = 0; cell < kCells; ++cell) cells[cell][column] += kCellWeights[cell][y] * sum;
    }
  }
  return cells;
}

Keypoint Describe(const PlaneWindow& plane, const Blob& blob) {
  const float angle = Direction(plane, blob);
  const cv::Point2f along =
      cv::Point2f(std::cos(angle), std::sin(angle)) * (kSampleSpacing * blob.sigma);
  Histograms cells;
  WithWideVectors(
      [&] { cells = GradientHistograms(SampleSquare<kGrid + 1>(plane, blob.at, along)); });
  // Of the place and its mirror image, the one with more gradient below its axis is described.
  std::array<float, 2> halves = {1e-6F, 1e-6F};
  for (int y = 0; y < kCells; ++y) {
    for (const cv::Vec4f& cell : cells[y])
      halves[2 * y / kCells] += cell[0] + cell[1] + cell[2] + cell[3];
  }
  const bool mirrored = halves[0] > halves[1];
  if (mirrored) std::ranges::reverse(cells);
  const auto pixel = static_cast<float>(1 << blob.layer);
  Keypoint keypoint{blob.at.x * pixel, blob.at.y * pixel, (mirrored ? -pixel : pixel) * blob.sigma,
                    angle};
  std::uint8_t* out = keypoint.descriptor.data();
  for (auto& row : cells) {
    for (cv::Vec4f& cell : row) {
      if (mirrored) std::swap(cell[2], cell[3]);
      // Square roots of shares, so that one strong edge does not outweigh the rest.
      for (const float sum : cell.val)
        *out++ = cv::saturate_cast<std::uint8_t>(640 * std::sqrt(sum / (halves[0] + halves[1])));
    }
  }
  return keypoint;
}

Warp FrameOf(const Keypoint& k) {
  const double c = std::cos(k.angle);
  const double s = std::sin(k.angle);
  return {std::abs(k.size) * c, -k.size * s, k.x, std::abs(k.size) * s, k.size * c, k.y};
}

}  // namespace

std::vector<Keypoint> FindKeypoints(const Scene& scene, double pixels, std::size_t count) {
  std::vector<Octave> octaves(scene.layers.size());
  std::vector<Blob> blobs;
  for (int layer = scene.LayerWithin(pixels); layer <= scene.Coarsest(); ++layer) {
    octaves[layer] = MakeOctave(Levelled(scene, layer));
    const cv::Mat1b& kinds = scene.layers[layer].kinds;
    std::vector<std::vector<Blob>> by_row(kinds.rows);
    ForEachBand(kinds.rows, [&](cv::Range rows) {
      by_row[rows.start] = BlobsInBand(octaves[layer], kinds, layer, rows);
    });
    for (const std::vector<Blob>& some : by_row)
      blobs.insert(blobs.end(), some.begin(), some.end());
  }
  KeepBest(blobs, count);
  std::vector<Keypoint> keypoints(blobs.size());
  tbb::parallel_for(std::size_t{0}, blobs.size(), [&](std::size_t i) {
    keypoints[i] = Describe(WindowOf(octaves[blobs[i].layer].blurred[blobs[i].step - 1]), blobs[i]);
  });
  return keypoints;
}

std::vector<Keypoint> Negatives(std::span<const Keypoint> keypoints, std::size_t count) {
  std::vector<Keypoint> negatives;
  for (const Keypoint& keypoint : keypoints.first(std::min(count, keypoints.size()))) {
    // Every gradient points the other way, so the frame is turned half round, and mirrored.
    Keypoint& negative = negatives.emplace_back(Keypoint{
        keypoint.x, keypoint.y, -keypoint.size, keypoint.angle + std::numbers::pi_v<float>});
    for (int i = 0; i < kDescriptorSize; ++i) {
      const int bin = i % 4;
      const int column = i / 4 % kCells;
      negative.descriptor[i] =
          keypoint.descriptor[i - bin + 4 * (kCells - 1 - 2 * column) + (bin < 2 ? bin : 5 - bin)];
    }
  }
  return negatives;
}

Warp MapBetween(const Keypoint& from, const Keypoint& to) {
  return FrameOf(to) * FrameOf(from).inv();
}

Seed SeedBetween(const Keypoint& from, const Keypoint& to) {
  constexpr unsigned kPoints = 160;
  const float size = std::abs(from.size);
  const float side = 12 * size;
  Seed seed{{}, MapBetween(from, to), side, std::max(1.0, size / kSigmaInPixels)};
  seed.points.reserve(kPoints);
  for (unsigned i = 0; i < kPoints; ++i) {
    seed.points.push_back(cv::Point2f(from.x, from.y) +
                          (EvenPoint(i) - cv::Point2f(0.5, 0.5)) * side);
  }
  return seed;
}

}  // namespace copymove
