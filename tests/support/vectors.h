// Seeded vectors, and plain versions of what the kernels in ann/ compute.
#pragma once

#include <copymove/ann.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include "ann/cone_kernels.h"
#include "ann/random.h"

namespace copymove::ann {

template <class T = float, class Draw>
Vectors<T> Drawn(std::size_t count, int dimension, std::uint64_t seed, const Draw& draw) {
  Random random(seed);
  std::vector<T> values(count * dimension);
  for (T& value : values) value = static_cast<T>(draw(random));
  return {std::move(values), dimension};
}

inline Vectors<float> Gaussian(std::size_t count, int dimension, std::uint64_t seed) {
  return Drawn(count, dimension, seed, [](Random& random) { return random.Gaussian(); });
}

inline Vectors<std::int16_t> Shorts(std::size_t count, int dimension, std::uint64_t seed) {
  return Drawn<std::int16_t>(count, dimension, seed,
                             [](Random& random) { return random.Below(500); });
}

template <class T>
double PlainDistance(std::span<const T> a, std::span<const T> b) {
  double sum = 0;
  for (std::size_t i = 0; i < a.size(); ++i) sum += (1.0 * a[i] - b[i]) * (1.0 * a[i] - b[i]);
  return sum;
}

// The signed axes of the `count` largest components, largest first.
template <class T>
std::vector<SignedAxis> PlainRanking(std::span<const T> vector, std::size_t count) {
  std::vector<SignedAxis> axes(vector.size());
  std::iota(axes.begin(), axes.end(), 0);
  std::ranges::stable_sort(axes, std::greater(),
                           [&](SignedAxis axis) { return std::abs(vector[axis]); });
  axes.resize(count);
  for (SignedAxis& axis : axes) axis = 2 * axis + (vector[axis] < 0 ? 1 : 0);
  return axes;
}

template <class T>
std::uint32_t PlainConeKey(std::span<const T> vector, int components) {
  std::uint32_t key = 0;
  for (const SignedAxis axis : PlainRanking(vector, components)) key += AxisKey(axis);
  return key;
}

}  // namespace copymove::ann
