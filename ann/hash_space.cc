#include "ann/hash_space.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "ann/k_means.h"
#include "ann/linear_algebra.h"
#include "ann/random.h"
#include "ann/require.h"

namespace copymove::ann {
namespace {

// Each basis is a square matrix of this side at most.
constexpr int kMaxHashedDimension = 4096;

Vectors<float> Reduce(const Vectors<float>& sample, const HashSpace& space) {
  const std::size_t inputs = space.mean.size();
  const std::size_t outputs = space.dimension;
  // By columns, so that the sums of all the axes are taken side by side.
  std::vector<float> columns(space.principal_axes.size());
  for (std::size_t i = 0; i < columns.size(); ++i)
    columns[i % inputs * outputs + i / inputs] = space.principal_axes[i];
  std::vector<float> reduced(sample.size() * outputs);
  for (std::size_t i = 0; i < sample.size(); ++i) {
    float* out = &reduced[i * outputs];
    for (std::size_t c = 0; c < inputs; ++c) {
      const float centred = sample[i][c] - space.mean[c];
      if (columns.empty()) out[c] = centred;
      for (std::size_t axis = 0; axis < columns.size() / inputs; ++axis)
        out[axis] += centred * columns[c * outputs + axis];
    }
  }
  return {std::move(reduced), space.dimension};
}

float LongestLength(const Vectors<float>& vectors) {
  float energy = 0;
  for (std::size_t i = 0; i < vectors.size(); ++i) {
    const std::span<const float> v = vectors[i];
    energy = std::max(energy, std::inner_product(v.begin(), v.end(), v.begin(), 0.0F));
  }
  return std::sqrt(energy);
}

}  // namespace

int HashedDimension(int dimension, const IndexOptions& options) {
  RequireRange("G (components)", options.components, 1, dimension);
  RequireRange("R (bases)", options.bases, 1, 256);
  RequireRange("principal_components", options.principal_components, 0, 1 << 20);
  RequireRange("clusters", options.clusters, 1, options.keep_axes ? 1 : 4096);
  const int hashed =
      options.keep_axes || options.principal_components == 0
          ? dimension
          : std::min(dimension, std::max(options.principal_components, options.components));
  RequireRange("the number of components hashed", hashed, 1, kMaxHashedDimension);
  return hashed;
}

HashSpace FitHashSpace(const Vectors<float>& sample, const IndexOptions& options) {
  HashSpace space;
  space.dimension = HashedDimension(sample.dimension(), options);
  space.mean = Mean(sample);
  Random random(options.seed);
  if (space.dimension < sample.dimension()) {
    space.principal_axes = PrincipalAxes(sample, space.mean, space.dimension, random);
  }
  const Vectors<float> reduced = options.keep_axes ? sample : Reduce(sample, space);
  if (options.clusters > 1) space.centroids = KMeans(reduced, options.clusters, random);
  space.rotations.resize(options.bases);
  for (int basis = options.keep_axes ? 1 : 0; basis < options.bases; ++basis) {
    space.rotations[basis] = RandomRotation(space.dimension, random);
  }
  // A quarter of the range is left for vectors longer than any in the sample.
  const float longest = LongestLength(reduced);
  space.length_scale = 49152 / std::max(longest, 1e-20F);
  return space;
}

Projector::Projector(const HashSpace& space, int clusters)
    : space_(space),
      clusters_(
          std::clamp(static_cast<int>(space.centroids.size()) / space.dimension, 1, clusters)),
      nearest_(kBatch * clusters_) {}

void Projector::Reduce() {
  Batch& centred = space_.principal_axes.empty() ? reduced_ : centred_;
  centred.Resize(raw_.dimension, raw_.size);
  for (std::size_t i = 0; i < raw_.values.size(); ++i) {
    centred.values[i] = raw_.values[i] - space_.mean[i / kBatch];
  }
  if (!space_.principal_axes.empty()) Multiply(space_.principal_axes, centred_, reduced_);
  if (!space_.centroids.empty()) NearestCentroids(space_.centroids, reduced_, clusters_, nearest_);
  reduced_is_current_ = true;
}

const Batch& Projector::Coordinates(std::size_t basis, int cluster_rank) {
  if (space_.rotations[basis].empty()) return raw_;
  if (!reduced_is_current_) Reduce();
  if (!space_.centroids.empty()) {
    residual_ = reduced_;
    for (std::size_t i = 0; i < residual_.size; ++i) {
      const std::size_t cluster = nearest_[i * clusters_ + cluster_rank];
      for (int c = 0; c < space_.dimension; ++c) {
        residual_.values[c * kBatch + i] -= space_.centroids[cluster * space_.dimension + c];
      }
    }
  }
  Multiply(space_.rotations[basis], space_.centroids.empty() ? reduced_ : residual_, rotated_);
  return rotated_;
}

std::uint32_t Projector::ClusterKey(std::size_t i, int cluster_rank) const {
  if (space_.centroids.empty()) return 0;
  return AxisKey(2 * space_.dimension + nearest_[i * clusters_ + cluster_rank]);
}

}  // namespace copymove::ann
