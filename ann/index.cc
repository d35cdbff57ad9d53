// Building an index.
#include <tbb/blocked_range.h>
#include <tbb/parallel_for.h>

#include <algorithm>
#include <array>

#include "ann/index_data.h"
#include "ann/require.h"
#include "ann/vectors.h"

namespace copymove::ann {
namespace {

// Enough vectors to place a centroid.
constexpr std::size_t kSamplePerCluster = 64;
constexpr std::size_t kBatchesPerTask = 32;

}  // namespace

template <Component T>
std::vector<ConeTable> BuildTables(const Vectors<T>& vectors, const HashSpace& space,
                                   int components, int bases) {
  const std::size_t count = vectors.size();
  const std::size_t dimension = vectors.dimension();
  std::vector<LargeBuffer<std::uint32_t>> keys(bases);
  std::vector<LargeBuffer<std::uint16_t>> lengths(bases);
  const std::size_t batches = (count + kBatch - 1) / kBatch;
  for (int basis = 0; basis < bases; ++basis) {
    keys[basis].resize(batches * kBatch);
    lengths[basis].resize(batches * kBatch);
  }
  using Range = tbb::blocked_range<std::size_t>;
  tbb::parallel_for(Range(0, batches, kBatchesPerTask), [&](const Range& range) {
    Projector projector(space, 1);
    for (std::size_t first = range.begin() * kBatch; first < range.end() * kBatch;
         first += kBatch) {
      const std::size_t size = std::min(kBatch, count - first);
      projector.Load(vectors.values().subspan(first * dimension, size * dimension));
      for (int basis = 0; basis < bases; ++basis) {
        FindCones(projector.Coordinates(basis, 0), components, space.length_scale,
                  &keys[basis][first], &lengths[basis][first]);
        if (space.centroids.empty()) continue;
        for (std::size_t i = 0; i < size; ++i) keys[basis][first + i] += projector.ClusterKey(i, 0);
      }
    }
  });
  std::vector<ConeTable> tables;
  for (int basis = 0; basis < bases; ++basis) {
    keys[basis].resize(count);
    lengths[basis].resize(count);
    tables.emplace_back(std::move(keys[basis]), std::move(lengths[basis]));
  }
  return tables;
}

template <Component T>
IndexData<T> BuildIndex(Vectors<T> base, const IndexOptions& options) {
  if (base.size() == 0) throw InvalidArgument("the base holds no vectors");
  RequireRange("the number of base vectors", base.size(), 1, 1 << ConeTable::kIdBits);
  RequireFinite(base, "base");
  const std::size_t sample_size = std::max(kSampleSize, kSamplePerCluster * options.clusters);
  HashSpace space = FitHashSpace(Sample(base, sample_size), options);
  std::vector<ConeTable> tables = BuildTables(base, space, options.components, options.bases);
  return {std::move(base), options, std::move(space), std::move(tables)};
}

template <Component T>
Index<T>::Index(Vectors<T> base, const IndexOptions& options)
    : data_(std::make_shared<const IndexData<T>>(BuildIndex(std::move(base), options))) {}

template <Component T>
Neighbours Index<T>::Search(const Vectors<T>& queries, const SearchOptions& options) const {
  return SearchTables(*data_, data_->options.bases, queries, options);
}

template <Component T>
Neighbours Index<T>::Search(std::span<const T> query, const SearchOptions& options) const {
  RequireDimension(static_cast<int>(query.size()), base().dimension());
  return Search(Vectors<T>::Borrow(query, base().dimension()), options);
}

template <Component T>
const Vectors<T>& Index<T>::base() const {
  return data_->base;
}

template <Component T>
const IndexOptions& Index<T>::options() const {
  return data_->options;
}

template <Component T>
std::size_t Index<T>::OverheadBytes() const {
  const HashSpace& space = data_->space;
  std::size_t floats = space.mean.size() + space.principal_axes.size() + space.centroids.size();
  for (const std::vector<float>& rotation : space.rotations) floats += rotation.size();
  std::size_t bytes = floats * sizeof(float);
  for (const ConeTable& table : data_->tables) bytes += table.Bytes();
  return bytes;
}

template class Index<float>;
template class Index<std::int16_t>;
template IndexData<float> BuildIndex(Vectors<float>, const IndexOptions&);
template std::vector<ConeTable> BuildTables(const Vectors<float>&, const HashSpace&, int, int);
template std::vector<ConeTable> BuildTables(const Vectors<std::int16_t>&, const HashSpace&, int,
                                            int);

}  // namespace copymove::ann
