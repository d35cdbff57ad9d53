// Means, principal axes and random bases. Matrices are row-major, an axis to a row.
#pragma once

#include <copymove/ann.h>

#include <vector>

#include "ann/random.h"

namespace copymove::ann {

std::vector<float> Mean(const Vectors<float>& vectors);

// `count` orthonormal axes that span the directions of greatest variance.
std::vector<float> PrincipalAxes(const Vectors<float>& vectors, const std::vector<float>& mean,
                                 int count, Random& random);

// An orthonormal basis, drawn uniformly up to the signs of its axes.
std::vector<float> RandomRotation(int dimension, Random& random);

}  // namespace copymove::ann
