// The coarse clustering of ROSANNA+.
#pragma once

#include <copymove/ann.h>

#include <span>
#include <vector>

#include "ann/cone_kernels.h"
#include "ann/random.h"

namespace copymove::ann {

// `count` centroids, one after another, by Lloyd's algorithm from randomly chosen vectors.
std::vector<float> KMeans(const Vectors<float>& vectors, int count, Random& random);

// nearest[i * count + r] becomes the r-th nearest centroid to vector i.
void NearestCentroids(std::span<const float> centroids, const Batch& batch, int count,
                      std::span<int> nearest);

}  // namespace copymove::ann
