// The k best candidates that a query has met.
#pragma once

#include <copymove/ann.h>

#include <algorithm>
#include <array>
#include <bit>
#include <limits>
#include <span>

#include "ann/distance_kernels.h"
#include "ann/require.h"

namespace copymove::ann {

// A result with no neighbour found yet.
inline Neighbours NoNeighbours(std::size_t queries, int k) {
  RequireRange("k", k, 1, 1 << 20);
  return {std::vector<std::int32_t>(queries * k, -1),
          std::vector<float>(queries * k, std::numeric_limits<float>::infinity())};
}

// Works in place on one query's row of a result.
class NearestList {
 public:
  NearestList(Neighbours& result, std::size_t query, std::size_t k)
      : ids_(&result.ids[query * k], k), distances_(&result.squared_distances[query * k], k) {}

  // Measures the candidates, which must be new, and keeps the best of those that `accept` takes.
  template <Component T, class Accept>
  void Consider(const T* query, const Vectors<T>& base, std::span<const std::uint32_t> candidates,
                const Accept& accept) {
    std::array<float, kMaxMeasured> measured{};
    for (std::size_t first = 0; first < candidates.size(); first += kMaxMeasured) {
      const auto ids = candidates.subspan(first, std::min(kMaxMeasured, candidates.size() - first));
      std::uint64_t open = Measure(query, base, ids, distances_.back(), measured.data());
      // Nearest first, so that `accept` is asked, and the list is shifted, as seldom as can be.
      while (open != 0) {
        std::uint64_t nearest = TakeNearest(measured.data(), open);
        const float distance = measured[std::countr_zero(nearest)];
        if (distance > distances_.back()) break;
        for (; nearest != 0; nearest &= nearest - 1) {
          const std::uint32_t id = ids[std::countr_zero(nearest)];
          if (Rank(distance, id) < RankAt(ids_.size() - 1) && accept(id)) Insert(distance, id);
        }
        if (distance == distances_.back()) break;
      }
    }
  }

 private:
  // Orders by distance, then by id.
  static std::uint64_t Rank(float distance, std::uint32_t id) {
    return std::uint64_t{std::bit_cast<std::uint32_t>(distance)} << 32 | id;
  }
  [[nodiscard]] std::uint64_t RankAt(std::size_t place) const {
    return Rank(distances_[place], ids_[place]);
  }

  void Insert(float distance, std::uint32_t id) {
    std::size_t place = ids_.size() - 1;
    for (; place > 0 && Rank(distance, id) < RankAt(place - 1); --place) {
      ids_[place] = ids_[place - 1];
      distances_[place] = distances_[place - 1];
    }
    ids_[place] = static_cast<std::int32_t>(id);
    distances_[place] = distance;
  }

  std::span<std::int32_t> ids_;
  std::span<float> distances_;
};

}  // namespace copymove::ann
