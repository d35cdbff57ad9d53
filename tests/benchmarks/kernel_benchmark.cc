// Each hot kernel on every SIMD target that the machine has, beside its plain version, on one
// thread.
#include <benchmark/benchmark.h>
#include <hwy/targets.h>
#include <tbb/global_control.h>

#include <functional>
#include <opencv2/imgproc.hpp>

#include "ann/distance_kernels.h"
#include "detector/fields/nearest_kernel.h"
#include "detector/geometry/regions.h"
#include "detector/image/compression.h"
#include "detector/image/filters.h"
#include "detector/published/disc_kernels.h"
#include "detector/search/features.h"
#include "detector/search/packed_index.h"
#include "tests/support/plain_filters.h"
#include "tests/support/plain_sweep.h"
#include "tests/support/scenes.h"
#include "tests/support/vectors.h"

namespace copymove {
namespace {

using Work = std::function<void()>;
using benchmark::DoNotOptimize;

void AddOne(const std::string& name, std::int64_t target, std::int64_t items, const Work& work) {
  benchmark::RegisterBenchmark(name.c_str(), [=](benchmark::State& state) {
    hwy::SetSupportedTargetsForTest(target);
    while (state.KeepRunning()) work();
    state.SetItemsProcessed(state.iterations() * items);
  })->Unit(benchmark::kMicrosecond);
}

void Add(const std::string& kernel, std::int64_t items, const Work& plain, const Work& fast) {
  AddOne(kernel + "/plain", 0, items, plain);
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
    AddOne(kernel + "/" + hwy::TargetName(target), target, items, fast);
  }
}

void AddImageKernels() {
  const cv::Mat1f grey = Photo({1024, 256});
  const auto features = [=](FeatureMethod method) {
    return [=] { DoNotOptimize(ZernikeFeatures(grey, kBlockSize, method)); };
  };
  Add("Zernike", grey.size().area(), features(FeatureMethod::kOpenCv),
      features(FeatureMethod::kFast));

  constexpr int kWidth = 960;
  const cv::Mat1s plane = grey;
  const auto each_pixel = [=](double (*filter)(const cv::Mat1s&, cv::Point)) {
    return [=] {
      for (int x = 0; x < kWidth; ++x) DoNotOptimize(filter(plane, {8 + x, 8}));
    };
  };
  Add("DiscMedian", kWidth, each_pixel(PlainMedian), [=] {
    std::array<std::int16_t, kWidth + kRowOverrun> out;
    DiscMedianRow(&plane(8, 8), plane.cols, kWidth, out.data());
  });
  Add("LinearFit", kWidth, each_pixel(PlainFitError), [=] {
    std::array<float, kWidth + kRowOverrun> out{};
    AddFitErrorRow(&grey(8, 8), grey.cols, kWidth, out.data());
  });
}

// Routines that OpenCV has too.
void AddRivals() {
  const cv::Mat1f grey = Photo({256, 256});
  const Compression compression{{}, cv::Matx<float, 8, 8>::all(12)};
  AddOne("Dct/OpenCV", 0, grey.size().area(), [=] {
    cv::Mat1f spectrum;
    cv::Mat1f block;
    for (int at = 0; at < 32 * 32; ++at) {
      cv::dct(grey(cv::Rect(at % 32 * 8, at / 32 * 8, 8, 8)), spectrum);
      cv::idct(spectrum, block);
    }
  });
  AddOne("Dct/ours", 0, grey.size().area(),
         [=] { DoNotOptimize(Compress(grey, {}, compression)); });
  const cv::Mat1b mask = Blur(grey, 2) > 135;
  AddOne("Regions/OpenCV", 0, grey.size().area(), [=] {
    std::array<cv::Mat, 3> found;
    cv::connectedComponentsWithStats(mask, found[0], found[1], found[2]);
  });
  AddOne("Regions/ours", 0, grey.size().area(), [=] { DoNotOptimize(ConnectedRegions(mask, 0)); });
  const Warp warp(0.9, 0.3, -9.2, -0.3, 0.9, 54.7);
  Add(
      "Resample", grey.size().area(),
      [=] {
        cv::Mat1f moved;
        cv::warpAffine(grey, moved, TopRows(warp), grey.size(),
                       cv::INTER_CUBIC | cv::WARP_INVERSE_MAP, cv::BORDER_REPLICATE);
      },
      [=] {
        DoNotOptimize(Resample(grey, warp, grey.size(), cv::INTER_CUBIC, cv::BORDER_REPLICATE));
      });
  Add(
      "Mean", grey.size().area(),
      [=] {
        cv::Mat1f soft;
        cv::blur(grey, soft, {15, 15});
      },
      [=] { DoNotOptimize(LocalMean(grey, 15)); });
  AddOne("MaskWarp/OpenCV", 0, grey.size().area(), [=] {
    cv::Mat1b moved;
    cv::warpAffine(mask, moved, TopRows(warp), grey.size(),
                   cv::INTER_LINEAR | cv::WARP_INVERSE_MAP);
  });
  AddOne("MaskWarp/ours", 0, grey.size().area(), [=] {
    DoNotOptimize(Resample(mask, warp, grey.size(), cv::INTER_LINEAR, cv::BORDER_CONSTANT));
  });
  std::vector<Keypoint> keypoints(760);
  cv::Mat1b descriptors(static_cast<int>(keypoints.size()), kDescriptorSize);
  cv::randu(descriptors, 0, 160);
  for (int i = 0; i < descriptors.rows; ++i)
    std::copy_n(descriptors[i], kDescriptorSize, keypoints[i].descriptor.begin());
  Add(
      "TwoNearest", descriptors.rows,
      [=] {
        std::array<cv::Mat, 2> found;
        cv::batchDistance(descriptors, descriptors, found[0], CV_32S, found[1], cv::NORM_L2SQR, 2);
      },
      [=] { DoNotOptimize(FindTwoNearest(keypoints, keypoints)); });
  Add(
      "Blur", grey.size().area(),
      [=] {
        cv::Mat1f soft;
        cv::GaussianBlur(grey, soft, {7, 7}, 1.5);
      },
      [=] { DoNotOptimize(Blur(grey, 1.5)); });
}

void AddSearchKernels() {
  const auto vectors = ann::Shorts(ann::kBatch, 16, 1);
  Add(
      "Cones", ann::kBatch,
      [=] {
        for (std::size_t i = 0; i < ann::kBatch; ++i)
          DoNotOptimize(ann::PlainConeKey(vectors[i], 11));
      },
      [=, batch = ann::Batch()]() mutable {
        std::array<std::uint32_t, ann::kBatch> keys;
        std::array<std::uint16_t, ann::kBatch> lengths;
        ann::FillBatch(vectors.values(), 16, batch);
        ann::FindCones(batch, 11, 1, keys.data(), lengths.data());
      });
  std::vector<std::uint32_t> ids(ann::kMaxMeasured);
  std::iota(ids.begin(), ids.end(), 0);
  Add(
      "Distances", ann::kMaxMeasured,
      [=] {
        for (const std::uint32_t id : ids)
          DoNotOptimize(ann::PlainDistance(vectors[0], vectors[id]));
      },
      [=] {
        std::array<float, ann::kMaxMeasured> distances;
        DoNotOptimize(ann::Measure(vectors[0].data(), vectors, ids, 1e9, distances.data()));
      });
}

void AddSeeding(const FeatureMap& features) {
  const auto index = std::make_shared<const PackedIndex>(features, cv::Size(4, 2), 11);
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
    AddOne(std::string("Seeding/") + hwy::TargetName(target), target, features.size.area() / 9,
           [&features, index] { DoNotOptimize(index->Search(features, 3, 8)); });
  }
}

// Rows of a 6 MP map from a random start, so that matches miss the cache as they do in use.
void AddSweeps(const FeatureMap& features) {
  constexpr int kRows = 16;
  for (const bool random_search : {false, true}) {
    const auto sweep = [&features, random_search](
                           void (*improve)(const patchmatch::RowSweep&, patchmatch::OffsetRow&)) {
      return [&features, random_search, improve, random = Random(1)]() mutable {
        const patchmatch::Features map = features.View();
        const patchmatch::Options options{.random_search = random_search};
        std::vector<patchmatch::OffsetRow> rows(kRows + 2, patchmatch::OffsetRow(map.width));
        for (int y = 0; y < kRows; ++y) {
          for (int x = 0; x < map.width; x += 3) {
            rows[y + 2].dx()[x] = static_cast<int>(random.Below(map.width)) - x;
            rows[y + 2].dy()[x] = static_cast<int>(random.Below(map.height)) - y;
          }
          improve({map, map, options, 1, y, 1, static_cast<std::uint32_t>(random.Bits()),
                   rows[y + 1], rows[y]},
                  rows[y + 2]);
        }
      };
    };
    Add(random_search ? "RandomSearch" : "Propagation", kRows * features.size.width,
        sweep([](const auto& row_sweep, auto& row) {
          patchmatch::PlainRow(row_sweep, row).Improve();
        }),
        sweep(patchmatch::ImproveRow));
  }
}

}  // namespace
}  // namespace copymove

int main(int argc, char** argv) {
  using namespace copymove;
  const tbb::global_control one_thread(tbb::global_control::max_allowed_parallelism, 1);
  cv::setNumThreads(0);
  const FeatureMap features =
      ZernikeFeatures(Photo({3000, 2000}), kBlockSize, FeatureMethod::kFast);
  AddImageKernels();
  AddRivals();
  AddSearchKernels();
  AddSeeding(features);
  AddSweeps(features);
  benchmark::Initialize(&argc, argv);
  benchmark::RunSpecifiedBenchmarks();
}
