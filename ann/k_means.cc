#include "ann/k_means.h"

#include <algorithm>
#include <numeric>
#include <utility>

namespace copymove::ann {
namespace {

// The centroids only have to split the data roughly.
constexpr int kLloydIterations = 10;

}  // namespace

void NearestCentroids(std::span<const float> centroids, const Batch& batch, int count,
                      std::span<int> nearest) {
  Batch products;
  Multiply(centroids, batch, products);
  std::vector<float> half_energies(products.dimension);
  for (std::size_t c = 0; c < half_energies.size(); ++c) {
    const float* centroid = &centroids[c * batch.dimension];
    half_energies[c] = std::inner_product(centroid, centroid + batch.dimension, centroid, 0.0F) / 2;
  }
  std::vector<std::pair<float, int>> order(products.dimension);
  for (std::size_t i = 0; i < batch.size; ++i) {
    for (int c = 0; c < products.dimension; ++c) {
      order[c] = {half_energies[c] - products.values[c * kBatch + i], c};
    }
    std::partial_sort(order.begin(), order.begin() + count, order.end());
    for (int rank = 0; rank < count; ++rank) nearest[i * count + rank] = order[rank].second;
  }
}

std::vector<float> KMeans(const Vectors<float>& vectors, int count, Random& random) {
  const std::size_t dimension = vectors.dimension();
  std::vector<float> centroids;
  for (int c = 0; c < count; ++c) {
    const std::span<const float> start = vectors[random.Below(vectors.size())];
    centroids.insert(centroids.end(), start.begin(), start.end());
  }
  Batch batch;
  std::vector<int> nearest(kBatch);
  for (int iteration = 0; iteration < kLloydIterations; ++iteration) {
    std::vector<double> sums(centroids.size());
    std::vector<int> members(count);
    for (std::size_t first = 0; first < vectors.size(); first += kBatch) {
      const std::size_t size = std::min(kBatch, vectors.size() - first);
      FillBatch(vectors.values().subspan(first * dimension, size * dimension), vectors.dimension(),
                batch);
      NearestCentroids(centroids, batch, 1, nearest);
      for (std::size_t i = 0; i < size; ++i) {
        ++members[nearest[i]];
        double* sum = &sums[nearest[i] * dimension];
        for (const float value : vectors[first + i]) *sum++ += value;
      }
    }
    for (std::size_t i = 0; i < centroids.size(); ++i) {
      if (const int n = members[i / dimension]; n > 0)
        centroids[i] = static_cast<float>(sums[i] / n);
    }
  }
  return centroids;
}

}  // namespace copymove::ann
