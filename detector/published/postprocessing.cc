#include "detector/published/postprocessing.h"

#include <tbb/parallel_for_each.h>

#include <algorithm>
#include <cmath>
#include <opencv2/imgproc.hpp>

#include "detector/geometry/fitting.h"
#include "detector/geometry/regions.h"
#include "detector/image/planes.h"
#include "detector/policy/thresholds.h"
#include "detector/published/disc_kernels.h"

namespace copymove {
namespace {

// Squared pixels, summed over the disc and both components.
constexpr float kMaxFitError = 300;
// So many blocks of a row are fitted together: a whole number of any vector.
constexpr int kFittedRun = 16;
constexpr int kDilationRadius = 10;
// From a block's corner to the pixel that stands for it.
const cv::Point kBlockCentre(kBlockSize / 2, kBlockSize / 2);
// Enough pairs to fit a region's map.
constexpr int kMaxFitPoints = 2000;

// A band of the plane, mirrored at the plane's edges, with room for a kernel round every value.
cv::Mat1s PaddedBand(const cv::Mat1s& plane, cv::Range rows, int radius) {
  cv::Mat1s padded;
  cv::copyMakeBorder(plane.rowRange(rows), padded, radius, radius, radius, radius + kRowOverrun,
                     cv::BORDER_REFLECT);
  return padded;
}

cv::Mat1s DiscMedian(const cv::Mat1s& plane) {
  cv::Mat1s median = LargePlane<std::int16_t>(plane.size());
  ForEachBand(plane.rows, [&](cv::Range rows) {
    const cv::Mat1s padded = PaddedBand(plane, rows, kMedianRadius);
    std::vector<std::int16_t> row(plane.cols + kRowOverrun);
    for (int y = 0; y < rows.size(); ++y) {
      DiscMedianRow(&padded(y + kMedianRadius, kMedianRadius), padded.cols, plane.cols, row.data());
      std::copy_n(row.begin(), plane.cols, median[rows.start + y]);
    }
  });
  return median;
}

// Whether none of kFittedRun blocks can fit, as in most of a field. Three evenly spaced values
// leave any plane an error of a sixth of their squared second difference, and two such lines share
// only their middle, so they leave at least half of the sum.
bool AllBend(const float* dx, const float* dy, std::ptrdiff_t stride) {
  int hopeful = 0;
  for (int x = 0; x < kFittedRun; ++x) {
    const auto bend = [&](std::ptrdiff_t step) {
      const float along = dx[x - step] + dx[x + step] - 2 * dx[x];
      const float down = dy[x - step] + dy[x + step] - 2 * dy[x];
      return along * along + down * down;
    };
    hopeful += static_cast<int>(bend(kFitRadius) + bend(kFitRadius * stride) <= 12 * kMaxFitError);
  }
  return hopeful == 0;
}

// A region of blocks and its matches, as pixels.
Clone WithMatches(Region blocks, const OffsetField& field) {
  std::vector<cv::Point> matches;
  cv::findNonZero(blocks.mask, matches);
  std::vector<Correspondence> sample;
  for (std::size_t i = 0; i < matches.size(); ++i) {
    const cv::Point block = matches[i] + blocks.box.tl();
    matches[i] = block + kBlockCentre + cv::Point(field.dx(block), field.dy(block));
    if (i % (1 + matches.size() / kMaxFitPoints) != 0) continue;
    const cv::Point2d half_pixel(0.5, 0.5);
    sample.push_back(
        {cv::Point2d(block + kBlockCentre) - half_pixel, cv::Point2d(matches[i]) - half_pixel});
  }
  blocks.box += kBlockCentre;
  return {0, blocks, RegionOf(matches),
          TopRows(FitAffine(sample).value_or(Shift(sample[0].to - sample[0].from)))};
}

// Blank paper and an even ramp match themselves everywhere, which the published steps would mark.
bool IsPlane(const Region& region, const cv::Mat1f& grey) {
  // Rounding to 8 bits leaves a variance of 1/12.
  constexpr double kMaxVariance = 0.12;
  const int stride = 1 + cvFloor(std::sqrt(region.area / kMaxFitPoints));
  cv::Matx44d sums;
  for (int y = 0; y < region.box.height; y += stride) {
    for (int x = y / stride % stride; x < region.box.width; x += stride) {
      if (region.mask.at<std::uint8_t>(y, x) == 0) continue;
      const cv::Vec4d sample(1, x, y, grey(region.box.tl() + kBlockCentre + cv::Point(x, y)));
      sums += sample * sample.t();
    }
  }
  const cv::Matx31d pull = sums.get_minor<3, 1>(0, 3);
  const double explained = pull.dot(sums.get_minor<3, 3>(0, 0).solve(pull, cv::DECOMP_SVD));
  return sums(3, 3) - explained <= kMaxVariance * sums(0, 0);
}

void DropIgnored(const Grey& grey, const OffsetField& field, cv::Mat1b& blocks) {
  const cv::Rect image({}, grey.ignored.size());
  ForEachBand(blocks.rows, [&](cv::Range rows) {
    for (int y = rows.start; y < rows.end; ++y) {
      for (int x = 0; x < blocks.cols; ++x) {
        const cv::Point pixel = cv::Point(x, y) + kBlockCentre;
        const cv::Point match = pixel + cv::Point(field.dx(y, x), field.dy(y, x));
        if (!image.contains(match) || grey.ignored(pixel) != 0 || grey.ignored(match) != 0) {
          blocks(y, x) = 0;
        }
      }
    }
  });
}

cv::Mat1b DilatedMask(const std::vector<Clone>& pairs, const Grey& grey, int min_area) {
  cv::Mat1b mask = LargePlane<std::uint8_t>(grey.values.size()) = 0;
  for (const Clone& pair : pairs) {
    Paint(pair.a, mask);
    Paint(pair.b, mask);
  }
  std::vector<Region> regions = ConnectedRegions(mask, min_area);
  tbb::parallel_for_each(
      regions, [&](Region& region) { region = Dilate(region, kDilationRadius, mask.size()); });
  mask = 0;
  for (const Region& region : regions) Paint(region, mask);
  if (!grey.ignored.empty()) mask.setTo(0, grey.ignored);
  return mask;
}

}  // namespace

OffsetField MedianFilter(const OffsetField& field) {
  return {DiscMedian(field.dx), DiscMedian(field.dy)};
}

cv::Mat1b CoherentBlocks(const OffsetField& field, int min_distance) {
  cv::Mat1b coherent = LargePlane<std::uint8_t>(field.dx.size());
  const int width = coherent.cols;
  const auto min_squared = static_cast<float>(min_distance) * static_cast<float>(min_distance);
  ForEachBand(coherent.rows, [&](cv::Range rows) {
    const cv::Mat1f dx = PaddedBand(field.dx, rows, kFitRadius);
    const cv::Mat1f dy = PaddedBand(field.dy, rows, kFitRadius);
    std::vector<float> errors;
    for (int y = 0; y < rows.size(); ++y) {
      const float* row_dx = &dx(y + kFitRadius, kFitRadius);
      const float* row_dy = &dy(y + kFitRadius, kFitRadius);
      errors.assign(width + kRowOverrun, 0);
      for (int x = 0; x < width; x += kFittedRun) {
        const int count = std::min(kFittedRun, width - x);
        if (AllBend(row_dx + x, row_dy + x, dx.cols)) {
          std::fill_n(&errors[x], count, HUGE_VALF);
          continue;
        }
        AddFitErrorRow(row_dx + x, dx.cols, count, &errors[x]);
        AddFitErrorRow(row_dy + x, dy.cols, count, &errors[x]);
      }
      const float* error = errors.data();
      std::uint8_t* out = coherent[rows.start + y];
      for (int x = 0, end = width; x < end; ++x) {
        const bool is_long = row_dx[x] * row_dx[x] + row_dy[x] * row_dy[x] >= min_squared;
        out[x] = 255 * (error[x] <= kMaxFitError) * is_long * (row_dx[x] != patchmatch::kNoMatch);
      }
    }
  });
  return coherent;
}

Findings PublishedPostprocessing(const OffsetField& field, const Grey& grey,
                                 const Options& settings) {
  const OffsetField smooth = MedianFilter(field);
  cv::Mat1b coherent = CoherentBlocks(smooth, settings.min_distance.value());
  if (!grey.ignored.empty()) DropIgnored(grey, smooth, coherent);
  std::vector<Region> regions = ConnectedRegions(coherent, settings.min_area.value());
  std::erase_if(regions, [&](const Region& region) { return IsPlane(region, grey.values); });
  std::vector<Clone> pairs(regions.size());
  tbb::parallel_for(std::size_t{0}, regions.size(),
                    [&](std::size_t i) { pairs[i] = WithMatches(regions[i], smooth); });

  Findings findings{.mask = DilatedMask(pairs, grey, settings.min_area.value())};
  if (pairs.size() > kMaxPairs) {
    findings.warnings.push_back("too many matching regions to list: the mask holds all " +
                                std::to_string(pairs.size()) + ", the list only the largest");
    std::ranges::stable_sort(pairs, std::greater(), [](const Clone& pair) { return pair.a.area; });
    pairs.resize(kMaxPairs);
  }
  tbb::parallel_for_each(pairs, [&](Clone& pair) {
    pair.a = Dilate(pair.a, kDilationRadius, grey.values.size());
    pair.b = Dilate(pair.b, kDilationRadius, grey.values.size());
  });
  std::erase_if(pairs, [](const Clone& pair) { return pair.b.area == 0; });
  findings.copies = std::move(pairs);
  return findings;
}

}  // namespace copymove
