#include "detector/search/features.h"

#include <tbb/parallel_for.h>

#include <complex>
#include <opencv2/imgproc.hpp>

#include "detector/image/planes.h"
#include "detector/image/wide_loops.h"
#include "detector/search/zernike_kernel.h"

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace copymove {
namespace {

using patchmatch::kFeatureSize;

// The real and the imaginary filter of a moment.
std::array<cv::Mat1f, 2> Filters(Moment z, int block_size, Leak leak) {
  cv::Mat2f filter = cv::Mat2f::zeros(block_size, block_size);
  cv::Mat1b disc = cv::Mat1b::zeros(block_size, block_size);
  for (int row = 0; row < block_size; ++row) {
    for (int column = 0; column < block_size; ++column) {
      const std::complex point(DiscCoordinate(column, block_size), DiscCoordinate(row, block_size));
      if (!InDisc(point.real(), point.imag())) continue;
      double radial = 0;
      for (int s = 0; s <= (z.n - z.m) / 2; ++s) {
        radial += RadialCoefficient(z, s) * std::pow(std::abs(point), z.n - 2 * s);
      }
      const auto value =
          MomentWeight(z, block_size) * radial * std::polar(1.0, z.m * std::arg(point));
      filter(row, column) = cv::Vec2d(value.real(), value.imag());
      disc(row, column) = 255;
    }
  }
  if (SubtractsMean(z, leak)) cv::subtract(filter, cv::mean(filter, disc), filter, disc);
  std::array<cv::Mat1f, 2> parts;
  cv::split(filter, parts.data());
  return parts;
}

void FilterBank(const cv::Mat1f& grey, Leak leak, FeatureMap& features) {
  cv::Mat all(features.size, CV_16SC(kFeatureSize), features.values.data());
  const cv::Rect whole_blocks({0, 0}, features.size);
  for (int feature = 0; feature < kFeatureSize; ++feature) {
    const std::array<cv::Mat1f, 2> filters = Filters(kMoments[feature], features.block_size, leak);
    std::array<cv::Mat1f, 2> parts;
    tbb::parallel_for(0, 2, [&](int part) {
      if (part == 1 && kMoments[feature].m == 0) {
        parts[part] = cv::Mat1f::zeros(grey.size());
      } else {
        cv::filter2D(grey, parts[part], CV_32F, filters[part], {0, 0});
      }
    });
    cv::Mat magnitude;
    cv::magnitude(parts[0](whole_blocks), parts[1](whole_blocks), magnitude);
    magnitude.convertTo(magnitude, CV_16S);
    cv::insertChannel(magnitude, all, feature);
  }
}

// The features of a large image set the peak of memory, so what earlier steps have freed is first
// given back.
void MakeRoomFor([[maybe_unused]] cv::Size blocks) {
#ifdef __GLIBC__
  constexpr int kManyBlocks = 4'000'000;
  if (blocks.area() > kManyBlocks) malloc_trim(0);
#endif
}

}  // namespace

FeatureMap ZernikeFeatures(const cv::Mat1f& grey, int block_size, FeatureMethod method, Leak leak,
                           int row_step) {
  FeatureMap features{grey.size() - cv::Size(block_size - 1, block_size - 1), block_size, row_step};
  MakeRoomFor(features.size);
  features.values.resize(std::size_t{kFeatureSize} * features.size.area());
  if (method == FeatureMethod::kOpenCv) {
    FilterBank(grey, leak, features);
  } else {
    ForEachBand(features.size.height, [&](cv::Range rows) {
      const int together = row_step == 1 ? rows.size() : 1;
      for (int y = rows.start; y < rows.end; y += together) {
        if (y % row_step == 0)
          ZernikeRows(grey[y], grey.step1(), grey.cols, together, block_size, leak,
                      features.Row(y));
      }
    });
  }
  return features;
}

void NormaliseTone(FeatureMap& features) {
  // The length that a block's features are given, and the contrast (about one grey level) below
  // which they fade instead, as noise would otherwise be blown up to that length.
  constexpr float kLength = 8000;
  constexpr float kFaintContrast = 60;
  tbb::parallel_for(0, features.size.height, features.row_step, [&](int y) {
    const int width = features.size.width;
    std::vector<float> of_blocks(width);
    // In three loops, so that the roots and quotients of many blocks are taken at once.
    WithWideVectors([width, row = features.Row(y), gains = of_blocks.data()] {
      for (int x = 0; x < width; ++x) {
        const std::int16_t* block = row + x * kFeatureSize;
        std::int32_t energy = -block[0] * block[0];
#pragma GCC unroll 1
        for (int f = 0; f < kFeatureSize; ++f) energy += block[f] * block[f];
        gains[x] = static_cast<float>(energy);
      }
      for (int x = 0; x < width; ++x) gains[x] = kLength / (std::sqrt(gains[x]) + kFaintContrast);
      for (int x = 0; x < width; ++x) {
        std::int16_t* block = row + x * kFeatureSize;
        const float gain = gains[x];
#pragma GCC unroll 1
        for (int f = 0; f < kFeatureSize; ++f)
          block[f] =
              static_cast<std::int16_t>(static_cast<int>(gain * static_cast<float>(block[f])));
        block[0] = 0;
      }
    });
  });
}

}  // namespace copymove
