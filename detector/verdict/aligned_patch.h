// An aligned pair, prepared for measuring.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "detector/verdict/measurements.h"

namespace copymove {

// Sums over pairs of values, each side about zero.
struct Products {
  void Add(double a, double b) {
    aa += a * a;
    ab += a * b;
    bb += b * b;
    ++count;
  }
  // Blank sides give 0.
  [[nodiscard]] double Correlation() const {
    return ab / std::sqrt((aa + Blank()) * (bb + Blank()));
  }
  // The logarithm of 1 - correlation, which spreads out the close matches.
  [[nodiscard]] double Mismatch() const { return std::log(std::max(1 - Correlation(), 1e-4)); }
  [[nodiscard]] double Energy() const { return std::sqrt(aa * bb) / std::max(count, 1.0); }
  // The mean squared difference, once the sides have the same contrast.
  [[nodiscard]] double Residual() const {
    return 2 * std::max(std::sqrt(aa * bb) - ab, 0.0) / std::max(count, 1.0);
  }
  [[nodiscard]] double Blank() const { return 1e-5 * count + 1e-9; }

  double aa = 0;
  double ab = 0;
  double bb = 0;
  double count = 0;
};

// Of a variance in grey levels, with a floor well under that of rounding.
inline double LogLevel(double variance) { return std::log(variance + 1e-3); }

// The detail between two Gaussian blurs, on each side. Only the region's own pixels enter it.
struct DetailBand {
  cv::Mat1f a;
  cv::Mat1f b;
};

struct AlignedPatch {
  // Takes the part of the pair that lies in `window`, a box in this layer of side a.
  AlignedPatch(const AlignedPair& pair, int in_layer, const cv::Rect& window, int band_count);

  [[nodiscard]] Products Over(const DetailBand& band, std::span<const cv::Point> where) const;

  int layer;
  Overlay overlay;
  cv::Mat1b region;
  cv::Mat1b inner;                // Its picture, without the rim.
  Points points;                  // A sample of that, the flattest places first.
  std::vector<DetailBand> bands;  // Between sigmas of 0, 0.8, 1.6, 3.2 and 6.4.
  DetailBand texture;             // The second and third together.
};

// The kinds of measurement, each in its own file.
void MeasureLikeness(const AlignedPatch& whole, const AlignedPatch& closest,
                     const AlignedPair& pair, Measurements& out);
void MeasureGrain(const AlignedPatch& whole, const AlignedPatch& closest, Measurements& out);
void MeasureDrift(const AlignedPatch& s, Measurements& out);
void MeasurePaint(const AlignedPair& pair, Measurements& out);
void MeasureContent(const AlignedPatch& whole, const AlignedPair& pair, Measurements& out);
void MeasureSetting(const AlignedPair& pair, Measurements& out);

}  // namespace copymove
