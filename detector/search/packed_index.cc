#include "detector/search/packed_index.h"

#include <tbb/blocked_range.h>
#include <tbb/parallel_for.h>

#include <algorithm>
#include <array>

#include "ann/index_data.h"
#include "detector/search/block_lattice.h"

namespace copymove {
namespace {

using ann::kBatch;
using patchmatch::kFeatureSize;

constexpr std::size_t kBatchesOfTask = 32;

// A block's place as one number, as ann::NearestApart takes it.
std::int32_t Packed(cv::Point block) { return block.y << 16 | block.x; }
cv::Point Unpacked(std::int32_t place) { return {place & 0xFFFF, place >> 16}; }

// Consecutive blocks of a lattice, with their cones.
struct BlockBatch {
  std::size_t first;
  std::size_t size;
  std::array<std::int32_t, kBatch> places;
  std::array<std::int16_t, kBatch * kFeatureSize> vectors;
  std::array<std::uint32_t, kBatch> keys;
  std::array<std::uint16_t, kBatch> lengths;
};

// Calls work(const BlockBatch&) in parallel.
template <class Work>
void ForEachBatch(const BlockLattice& blocks, int components, float length_scale,
                  const Work& work) {
  using Range = tbb::blocked_range<std::size_t>;
  const Range all(0, (blocks.size() + kBatch - 1) / kBatch, kBatchesOfTask);
  tbb::parallel_for(all, [&](const Range& range) {
    ann::Batch columns;
    BlockBatch batch;
    for (batch.first = range.begin() * kBatch; batch.first < range.end() * kBatch;
         batch.first += kBatch) {
      batch.size = std::min(kBatch, blocks.size() - batch.first);
      for (std::size_t i = 0; i < batch.size; ++i) {
        const cv::Point block = blocks.BlockOf(batch.first + i);
        batch.places[i] = Packed(block);
        CopyFeatures(blocks.FeaturesAt(block), &batch.vectors[i * kFeatureSize]);
      }
      ann::FillBatch(std::span<const std::int16_t>(batch.vectors).first(batch.size * kFeatureSize),
                     kFeatureSize, columns);
      ann::FindCones(columns, components, length_scale, batch.keys.data(), batch.lengths.data());
      work(batch);
    }
  });
}

float LengthScaleOf(const BlockLattice& blocks, int components) {
  const std::size_t count = std::min(ann::kSampleSize, blocks.size());
  std::vector<float> sample;
  for (std::size_t i = 0; i < count; ++i) {
    const auto features = blocks.FeaturesAt(blocks.BlockOf(i * blocks.size() / count));
    sample.insert(sample.end(), features.begin(), features.end());
  }
  return ann::FitHashSpace({std::move(sample), kFeatureSize},
                           {.components = components, .bases = 1, .keep_axes = true})
      .length_scale;
}

ann::ConeTable ConesOf(const BlockLattice& blocks, int components, float length_scale) {
  LargeBuffer<std::uint32_t> keys(blocks.size());
  LargeBuffer<std::uint16_t> lengths(blocks.size());
  ForEachBatch(blocks, components, length_scale, [&](const BlockBatch& batch) {
    std::copy_n(batch.keys.begin(), batch.size, &keys[batch.first]);
    std::copy_n(batch.lengths.begin(), batch.size, &lengths[batch.first]);
  });
  return {std::move(keys), std::move(lengths)};
}

}  // namespace

PackedIndex::PackedIndex(const FeatureMap& target, cv::Size pitch, int components)
    : components_(components),
      length_scale_(LengthScaleOf({target, pitch}, components)),
      table_(ConesOf({target, pitch}, components, length_scale_)),
      vectors_((table_.ids().size() + kPerCone) * kFeatureSize),
      places_(table_.ids().size() + kPerCone) {
  const BlockLattice blocks(target, pitch);
  using Range = tbb::blocked_range<std::size_t>;
  tbb::parallel_for(Range(0, blocks.size(), kBatch * kBatchesOfTask), [&](const Range& range) {
    for (std::size_t i = range.begin(); i < range.end(); ++i)
      places_[i] = Packed(blocks.BlockOf(table_.ids()[i]));
    for (std::size_t i = range.begin(); i < range.end(); ++i)
      CopyFeatures(blocks.FeaturesAt(Unpacked(places_[i])), &vectors_[i * kFeatureSize]);
  });
  std::fill(vectors_.end() - kPerCone * kFeatureSize, vectors_.end(), 0);
  std::fill(places_.end() - kPerCone, places_.end(), 0);
}

std::vector<NearestBlock> PackedIndex::Search(const FeatureMap& source, int step,
                                              int min_offset) const {
  constexpr std::size_t kLookAhead = 3;
  constexpr int kBlocksOfLine = 2;  // Of the cache.
  const BlockLattice queries(source, {step, step});
  std::vector<NearestBlock> nearest(queries.size());
  ForEachBatch(queries, components_, length_scale_, [&](const BlockBatch& batch) {
    std::array<std::span<const std::uint32_t>, kBatch> cones;
    table_.FindEach(std::span(batch.keys).first(batch.size), batch.lengths, kPerCone, cones);
    std::array<ann::PlacedRun, kBatch> runs;
    for (std::size_t i = 0; i < batch.size; ++i) {
      const std::ptrdiff_t start = cones[i].empty() ? 0 : cones[i].data() - table_.ids().data();
      runs[i] = {&vectors_[start * kFeatureSize], &places_[start],
                 static_cast<int>(cones[i].size())};
    }
    for (std::size_t i = 0, asked = 0; i < batch.size; ++i) {
      for (; asked < std::min(i + kLookAhead, batch.size); ++asked) {
        for (int block = 0; block <= kPerCone; block += kBlocksOfLine)
          __builtin_prefetch(runs[asked].vectors + block * kFeatureSize);
        __builtin_prefetch(runs[asked].places);
        __builtin_prefetch(runs[asked].places + kPerCone - 1);
      }
      const std::int32_t from = batch.places[i];
      const auto [to, distance] = ann::NearestApart(&batch.vectors[i * kFeatureSize], from,
                                                    min_offset * min_offset, runs[i]);
      const cv::Point offset = Unpacked(to) - Unpacked(from);
      nearest[batch.first + i] = {to < 0 ? cv::Point(patchmatch::kNoMatch, 0) : offset,
                                  distance == 0};
    }
  });
  return nearest;
}

}  // namespace copymove
