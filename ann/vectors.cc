#include "ann/vectors.h"

#include <algorithm>
#include <cmath>
#include <string>

#include "ann/require.h"

namespace copymove::ann {

template <Component T>
Vectors<T>::Vectors(std::span<const T> values, int dimension, std::nullptr_t)
    : values_(values), dimension_(dimension) {
  RequireRange("the dimension", dimension, 1, 1 << 20);
  if (values.size() % dimension != 0) {
    throw InvalidArgument(std::to_string(values.size()) +
                          " values are not a whole number of vectors of dimension " +
                          std::to_string(dimension));
  }
}

template <Component T>
Vectors<T>::Vectors(std::vector<T> values, int dimension) : Vectors(values, dimension, nullptr) {
  owned_ = std::make_shared<const std::vector<T>>(std::move(values));
  values_ = *owned_;
}

template <Component T>
Vectors<T> Vectors<T>::Borrow(std::span<const T> values, int dimension) {
  return Vectors(values, dimension, nullptr);
}

void RequireFinite(const Vectors<float>& vectors, std::string_view role) {
  constexpr float kLargest = 1e15F;
  const std::span<const float> values = vectors.values();
  const auto bad = std::ranges::find_if(values, [](float v) { return !(std::abs(v) <= kLargest); });
  if (bad != values.end()) {
    throw InvalidArgument(std::string(role) + " vector " +
                          std::to_string((bad - values.begin()) / vectors.dimension()) + " holds " +
                          (std::isnan(*bad) ? "NaN" : "a value that is infinite or beyond 1e15"));
  }
}

void RequireDimension(int queries, int base) {
  if (queries != base) {
    throw InvalidArgument("the queries have dimension " + std::to_string(queries) +
                          ", but the base has dimension " + std::to_string(base));
  }
}

template <Component T>
Vectors<float> Sample(const Vectors<T>& vectors, std::size_t count) {
  count = std::min(count, vectors.size());
  std::vector<float> values;
  values.reserve(count * vectors.dimension());
  for (std::size_t i = 0; i < count; ++i) {
    const std::span<const T> vector = vectors[i * vectors.size() / count];
    values.insert(values.end(), vector.begin(), vector.end());
  }
  return {std::move(values), vectors.dimension()};
}

template class Vectors<float>;
template class Vectors<std::int16_t>;
template Vectors<float> Sample(const Vectors<float>&, std::size_t);
template Vectors<float> Sample(const Vectors<std::int16_t>&, std::size_t);

}  // namespace copymove::ann
