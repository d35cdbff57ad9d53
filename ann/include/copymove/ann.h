// ROSANNA: approximate nearest neighbours by Euclidean distance, from order statistics.
//
// A vector's cone is the indices and signs of its G largest components. The index sorts its vectors
// into cones in each of R bases, and a query measures the vectors in its C closest cones of each.
// Verdoliva, Cozzolino and Poggi, "A reliable order-statistics-based approximate nearest neighbor
// search algorithm".
//
// Work runs on the calling thread's TBB arena. No result depends on the number of threads.
#ifndef COPYMOVE_ANN_H_
#define COPYMOVE_ANN_H_

#include <copymove/error.h>

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <iosfwd>
#include <memory>
#include <span>
#include <vector>

namespace copymove::ann {

// 16-bit components take half the memory. They must not be negative, and no squared distance
// between such vectors may reach 2^31.
template <class T>
concept Component = std::same_as<T, float> || std::same_as<T, std::int16_t>;

// Read-only vectors of one dimension, stored one after another. Copies share the values.
template <Component T>
class Vectors {
 public:
  // Both throw InvalidArgument unless the values are a whole number of vectors.
  Vectors(std::vector<T> values, int dimension);
  // Copies nothing: the values must outlive every copy of the result, and any index built on it.
  static Vectors Borrow(std::span<const T> values, int dimension);

  [[nodiscard]] std::size_t size() const { return values_.size() / dimension_; }
  [[nodiscard]] int dimension() const { return dimension_; }
  [[nodiscard]] std::span<const T> values() const { return values_; }
  std::span<const T> operator[](std::size_t i) const {
    return values_.subspan(i * dimension_, dimension_);
  }

 private:
  Vectors(std::span<const T> values, int dimension, std::nullptr_t);

  std::shared_ptr<const std::vector<T>> owned_;
  std::span<const T> values_;
  int dimension_;
};

struct IndexOptions {
  // G, from 1 to the dimension. More gives narrower cones: faster, with lower recall.
  int components = 4;
  // R, from 1 to 256. More gives higher recall, for time and one table each.
  int bases = 8;
  // Longer vectors are hashed on this many principal components (at least G), and still measured on
  // all of theirs. 0 hashes on all.
  int principal_components = 16;
  // Above 1, ROSANNA+: vectors are split by k-means and hashed relative to their centroid. It pays
  // on strongly clustered data.
  int clusters = 1;
  // Makes the first basis the vectors' own axes, uncentred, instead of a random one. It suits
  // features whose components each mean something. Excludes clusters and principal components.
  bool keep_axes = false;
  // Decides the random bases and the start of k-means.
  std::uint64_t seed = 1;
};

struct SearchOptions {
  // Neighbours wanted for each query, at least 1.
  int k = 1;
  // C, from 1 to 2^20: cones visited in each basis. More gives higher recall, for time only.
  int cones = 4;
  // ROSANNA+: how many of the nearest clusters are searched.
  int clusters = 4;
  // Measures at most this many vectors of a cone: those closest to the query in length. It bounds
  // the work on repetitive data. 0 measures all.
  int max_per_cone = 0;
  // If set, a vector is a neighbour only where this returns true. Called from many threads.
  std::function<bool(std::size_t query, std::size_t id)> accept;
};

// k entries for each query, nearest first, the lower id first among equals. Where too few
// candidates were met, the id is -1 and the distance is infinite.
struct Neighbours {
  std::vector<std::int32_t> ids;
  std::vector<float> squared_distances;
};

template <Component T>
struct IndexData;

// Immutable once built, so any number of threads may search it. Copies share the tables.
template <Component T = float>
class Index {
 public:
  // Throws InvalidArgument for an empty base, more than 2^28 vectors, a value that is not finite or
  // an option out of range.
  explicit Index(Vectors<T> base, const IndexOptions& options = {});

  // Both throw InvalidArgument for another dimension, a value that is not finite or an option out
  // of range.
  [[nodiscard]] Neighbours Search(const Vectors<T>& queries,
                                  const SearchOptions& options = {}) const;
  [[nodiscard]] Neighbours Search(std::span<const T> query,
                                  const SearchOptions& options = {}) const;

  [[nodiscard]] const Vectors<T>& base() const;
  [[nodiscard]] const IndexOptions& options() const;
  // The memory that the index adds to that of its vectors.
  [[nodiscard]] std::size_t OverheadBytes() const;

  // The stream holds the vectors too. Both throw StorageError.
  void Save(std::ostream& out) const;
  static Index Load(std::istream& in);

 private:
  explicit Index(std::shared_ptr<const IndexData<T>> data) : data_(std::move(data)) {}

  std::shared_ptr<const IndexData<T>> data_;
};

// The exact k nearest neighbours, by measuring every vector.
Neighbours LinearSearch(const Vectors<float>& base, const Vectors<float>& queries, int k = 1);

// The share of the exact neighbours that were found. A tie in distance counts as found.
double Recall(const Neighbours& found, const Neighbours& exact, int k = 1);

struct Tuning {
  IndexOptions index;
  SearchOptions search;
  double recall = 0;  // As measured on the sample.
};

// The G, R and C that reach `recall` (above 0, at most 1) on a sample of the queries for the least
// work. The other options are kept as given. Work is counted, not timed, so the answer repeats.
Tuning Tune(const Vectors<float>& base, const Vectors<float>& queries, double recall,
            const IndexOptions& index = {}, const SearchOptions& search = {});

}  // namespace copymove::ann

#endif  // COPYMOVE_ANN_H_
