// From the caller's options to the settings really used.
#include "detector/settings.h"

#include <copymove/patchmatch.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "ann/require.h"
#include "detector/search/features.h"

namespace copymove {
namespace {

// The published values, in pixels.
constexpr int kPublishedMinArea = 1200;
constexpr int kPublishedMinDistance = 50;

// A verified copy needs about a block of pixels to prove itself, whatever the image's size, and
// must have moved clear of that block.
constexpr int kVerifiedMinArea = 200;
constexpr int kVerifiedMinDistance = kBlockSize;

std::string Text(cv::Size size) {
  return std::to_string(size.width) + "x" + std::to_string(size.height);
}

}  // namespace

void CheckOptions(const Options& options) {
  constexpr int kAny = std::numeric_limits<int>::max();
  RequireRange("G", options.components, 1, patchmatch::kFeatureSize);
  RequireRange("R", options.bases, 1, 16);
  RequireRange("C", options.cones, 1, 256);
  RequireRange("subsample", options.subsample, 1, 64);
  RequireRange("iterations", options.iterations.value_or(1), 1, 100);
  RequireRange("min-area", options.min_area.value_or(0), 0, kAny);
  RequireRange("min-distance", options.min_distance.value_or(0), 0, kAny);
  RequireRange("threads", options.threads, 0, 1024);
  if (!std::isfinite(options.min_evidence.value_or(0))) {
    throw InvalidArgument("min-evidence must be a finite number");
  }
}

void CheckImageSize(cv::Size size) {
  const auto [shorter, longer] = std::minmax(size.width, size.height);
  if (shorter < kBlockSize || longer < 2 * kBlockSize) {
    throw InvalidArgument("the image is " + Text(size) + ", too small to hold two 16x16 blocks");
  }
  if (longer > patchmatch::kMaxSide || size.area() > 1 << 28) {
    throw InvalidArgument("the image is " + Text(size) +
                          ", but the limits are 32767 pixels a side and 268 million in all");
  }
}

Options ResolveSettings(const Options& options, cv::Size size) {
  CheckImageSize(size);
  if (!options.ignore.empty() &&
      (options.ignore.type() != CV_8UC1 || options.ignore.size() != size)) {
    throw InvalidArgument("the ignore mask must be 8-bit, one channel and " + Text(size) +
                          " like the image; it is " + Text(options.ignore.size()));
  }
  return ResolveSettings(options);
}

Options ResolveSettings(const Options& options) {
  CheckOptions(options);
  const bool published = options.preset == Preset::kPaper;
  Options settings = options;
  settings.iterations =
      options.iterations.value_or(options.initialization == Initialization::kAnn ? 2 : 8);
  settings.min_area = options.min_area.value_or(published ? kPublishedMinArea : kVerifiedMinArea);
  settings.min_distance =
      options.min_distance.value_or(published ? kPublishedMinDistance : kVerifiedMinDistance);
  if (!published) settings.min_evidence = options.min_evidence.value_or(kDefaultMinEvidence);
  return settings;
}

}  // namespace copymove
