// What an index holds, and how it is built.
#pragma once

#include <copymove/ann.h>

#include <vector>

#include "ann/cone_table.h"
#include "ann/hash_space.h"

namespace copymove::ann {

// Enough vectors to place the mean and the principal axes.
inline constexpr std::size_t kSampleSize = 2048;

template <Component T>
struct IndexData {
  Vectors<T> base;
  IndexOptions options;
  HashSpace space;
  std::vector<ConeTable> tables;  // One for each basis.
};

// The tables of `vectors` in the first `bases` bases.
template <Component T>
std::vector<ConeTable> BuildTables(const Vectors<T>& vectors, const HashSpace& space,
                                   int components, int bases);

// The search behind Index::Search, on the first `bases` tables. Adds the number of vectors that it
// measured to `*measured`, if given.
template <Component T>
Neighbours SearchTables(const IndexData<T>& index, int bases, const Vectors<T>& queries,
                        const SearchOptions& options, std::size_t* measured = nullptr);

template <Component T>
IndexData<T> BuildIndex(Vectors<T> base, const IndexOptions& options);

}  // namespace copymove::ann
