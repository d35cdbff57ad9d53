// What the pixels say about a pair of regions.
#pragma once

#include <optional>

#include "detector/grouping.h"
#include "detector/scene.h"
#include "detector/verification/compression.h"

namespace copymove {

// Mean products of the two sides in one band of detail.
struct Products {
  [[nodiscard]] double Correlation() const;
  // The mean squared difference.
  [[nodiscard]] double Residual() const { return aa + bb - 2 * ab; }

  double aa = 0;
  double ab = 0;
  double bb = 0;
};

struct Evidence {
  // Pixels that are not blank on either side. All but `blank` is measured on these.
  double area = 0;
  // The share of pixels whose neighbours are all equal to them.
  double blank = 0;
  // Pixels that lie away from any flat patch, and so can hold noise.
  double noisy_area = 0;
  // Pixels above or below all their neighbours, as noise and texture make them and drawing does
  // not. Those next to the colour of a drawn page are left out: compression ripples round its
  // print.
  double specks = 0;
  // The share of pixels close to the commonest level, and the standard deviation of all.
  double background = 0;
  double contrast = 0;

  double misfit = 0;   // As in Alignment.
  bool toned = false;  // One side had to be given the other's brightness or contrast.

  // The correlation of the two sides' slopes in the direction where they vary least. An edge that
  // matches itself along its length gives 0.
  double weakest_correlation = 0;

  // The fine band is 2 to 4 pixels in wavelength, where noise lives, and the middle one 4 to 10.
  Products fine;
  Products middle;
  Products fine_where_flat;  // In the flattest quarter of the region.
  // 1 - correlation, with every neighbourhood given the same weight, so that faint detail counts as
  // much as edges. The geometric mean of the two bands.
  double unshared = 1;

  // The typical squared difference, over what one pass of the image's compression would cause.
  // A copy that was compressed afterwards gives 2: one pass for each side.
  std::optional<double> compression_ratio;
};

// What is known of the image as a whole.
struct Context {
  std::optional<Compression> compression;
  // Of a figure, document or screenshot: the grey level that much of it is perfectly filled with.
  std::optional<float> page_level;
};

Context GatherContext(const Scene& scene);

// As seen from side a, with b resampled.
Evidence GatherEvidence(const Pair& pair, const Scene& scene, const Context& context);

}  // namespace copymove
