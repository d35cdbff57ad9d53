// Checks on sets of vectors.
#pragma once

#include <copymove/ann.h>

#include <string_view>

namespace copymove::ann {

// Throws InvalidArgument, naming the vector as `role`, if a value is NaN, infinite, or so large
// that squared distances would overflow.
void RequireFinite(const Vectors<float>& vectors, std::string_view role);
inline void RequireFinite(const Vectors<std::int16_t>& /*vectors*/, std::string_view /*role*/) {}

void RequireDimension(int queries, int base);

// At most `count` vectors, evenly spread.
template <Component T>
Vectors<float> Sample(const Vectors<T>& vectors, std::size_t count);

}  // namespace copymove::ann
