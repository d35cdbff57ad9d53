// The coordinates in which vectors are sorted into cones.
#pragma once

#include <copymove/ann.h>

#include <cstdint>
#include <vector>

#include "ann/cone_kernels.h"

namespace copymove::ann {

// A vector is centred, cut to its principal components, taken relative to a centroid and rotated.
// Matrices are row-major, and an empty one leaves its step out.
struct HashSpace {
  int dimension = 0;  // After the cut.
  std::vector<float> mean;
  std::vector<float> principal_axes;
  std::vector<float> centroids;
  std::vector<std::vector<float>> rotations;  // An empty one stands for the vectors' own axes.
  float length_scale = 1;                     // Takes a length to 16 bits.
};

// The dimension of the space for vectors of `dimension`. Throws InvalidArgument for bad options.
int HashedDimension(int dimension, const IndexOptions& options);

HashSpace FitHashSpace(const Vectors<float>& sample, const IndexOptions& options);

// One thread's state for taking batches into the space.
class Projector {
 public:
  // Each vector will be seen from its `clusters` nearest centroids.
  Projector(const HashSpace& space, int clusters);

  template <Component T>
  void Load(std::span<const T> rows) {
    FillBatch(rows, static_cast<int>(space_.mean.size()), raw_);
    reduced_is_current_ = false;
  }

  // The batch in a basis, each vector relative to its centroid of the given rank.
  const Batch& Coordinates(std::size_t basis, int cluster_rank);
  // What that centroid adds to the keys of vector i's cones. Valid after Coordinates().
  [[nodiscard]] std::uint32_t ClusterKey(std::size_t i, int cluster_rank) const;
  [[nodiscard]] int clusters() const { return clusters_; }

 private:
  void Reduce();

  const HashSpace& space_;
  int clusters_;
  bool reduced_is_current_ = false;
  Batch raw_, centred_, reduced_, residual_, rotated_;
  std::vector<int> nearest_;  // `clusters_` centroids for each vector.
};

}  // namespace copymove::ann
