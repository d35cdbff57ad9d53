// Searching an index.
#include <tbb/blocked_range.h>
#include <tbb/parallel_for.h>

#include <atomic>
#include <numeric>
#include <utility>

#include "ann/index_data.h"
#include "ann/nearest_list.h"
#include "ann/probe_order.h"
#include "ann/vectors.h"

namespace copymove::ann {
namespace {

using IdList = std::span<const std::uint32_t>;

// A batch shrinks when its queries would list more cones than this.
constexpr std::size_t kMaxConesListed = std::size_t{1} << 18;

// The key of a further cone of the vector whose axes, by magnitude, are `axes`.
std::uint32_t ProbeKey(const SignedAxis* axes, std::span<const RankedAxis> probe) {
  std::uint32_t key = 0;
  for (const RankedAxis ranked : probe) key += AxisKey(axes[ranked / 2] ^ (ranked % 2));
  return key;
}

// One thread's state for answering batches of queries.
template <Component T>
class Searcher {
 public:
  Searcher(const IndexData<T>& index, int bases, const SearchOptions& options,
           std::span<const RankedAxis> probes)
      : index_(index),
        options_(options),
        probes_(probes),
        projector_(index.space, options.clusters),
        bases_(bases),
        cones_per_query_(probes.size() / index.options.components * projector_.clusters() * bases) {
  }

  [[nodiscard]] std::size_t BatchSize() const {
    return std::clamp<std::size_t>(kMaxConesListed / cones_per_query_, 1, kBatch);
  }

  // Answers the queries numbered in `batch`, and returns how many vectors it measured.
  std::size_t Answer(const Vectors<T>& queries, IdList batch, Neighbours& result) {
    const std::size_t dimension = queries.dimension();
    rows_.resize(batch.size() * dimension);
    for (std::size_t i = 0; i < batch.size(); ++i) {
      __builtin_prefetch(queries[batch[i]].data());
      __builtin_prefetch(&result.ids[std::size_t{batch[i]} * options_.k]);
      __builtin_prefetch(&result.squared_distances[std::size_t{batch[i]} * options_.k]);
    }
    for (std::size_t i = 0; i < batch.size(); ++i) {
      std::ranges::copy(queries[batch[i]], &rows_[i * dimension]);
    }
    ListCones(batch.size());
    std::size_t measured = 0;
    for (std::size_t i = 0, asked = 0; i < batch.size(); ++i) {
      while (cones_per_query_ == 1 && asked < std::min(i + kLookAhead, batch.size()))
        Prefetch(asked++);
      const IdList candidates = Candidates(i);
      measured += candidates.size();
      NearestList(result, batch[i], options_.k)
          .Consider(&rows_[i * dimension], index_.base, candidates, [&](std::size_t id) {
            return !options_.accept || options_.accept(batch[i], id);
          });
    }
    return measured;
  }

 private:
  static constexpr std::size_t kLookAhead = 5;

  // Fills cones_ with each query's cones, round-robin over clusters and bases.
  void ListCones(std::size_t size) {
    projector_.Load(std::span<const T>(rows_));
    cones_.resize(size * cones_per_query_);
    const int components = index_.options.components;
    const std::size_t dimension = index_.space.dimension;
    const std::size_t views = projector_.clusters() * bases_;
    std::array<std::uint32_t, kBatch> keys;
    std::array<std::uint16_t, kBatch> lengths;
    for (std::size_t view = 0; view < views; ++view) {
      const int cluster = static_cast<int>(view / bases_);
      const ConeTable& table = index_.tables[view % bases_];
      const Batch& coordinates = projector_.Coordinates(view % bases_, cluster);
      FindCones(coordinates, components, index_.space.length_scale, keys.data(), lengths.data());
      if (cones_per_query_ > views) {
        axes_.resize(size * dimension);
        RankAxes(coordinates, axes_.data());
      }
      for (std::size_t cone = view, probe = 0; cone < cones_per_query_;
           cone += views, probe += components) {
        for (std::size_t i = 0; i < size; ++i) {
          if (probe > 0)
            keys[i] = ProbeKey(&axes_[i * dimension], probes_.subspan(probe, components));
          keys[i] += projector_.ClusterKey(i, cluster);
        }
        std::array<IdList, kBatch> found;
        static_assert(kBatch <= ConeTable::kMostAtOnce);
        table.FindEach(std::span(keys).first(size), lengths, options_.max_per_cone, found);
        for (std::size_t i = 0; i < size; ++i) cones_[i * cones_per_query_ + cone] = found[i];
      }
    }
  }

  // Asks for the vectors that query i does not share with the one before it. GCC takes a function
  // that only prefetches for one without effect, and drops the call unless it is inlined.
  [[gnu::always_inline]] void Prefetch(std::size_t i) const {
    const IdList cone = cones_[i];
    const std::uint32_t* end = cone.data() + cone.size();
    const std::uint32_t* known = i > 0 ? cones_[i - 1].data() + cones_[i - 1].size() : nullptr;
    const bool overlaps = std::greater()(known, cone.data()) && std::less_equal()(known, end);
    const std::uint32_t* start = overlaps ? known : cone.data();
    const T* vectors = index_.base.values().data();
    const std::size_t dimension = index_.base.dimension();
    for (const std::uint32_t id : IdList(start, std::min<std::size_t>(end - start, kMaxMeasured))) {
      __builtin_prefetch(vectors + id * dimension);
    }
  }

  // The vectors in query i's cones, each once.
  IdList Candidates(std::size_t i) {
    const auto cones = std::span(cones_).subspan(i * cones_per_query_, cones_per_query_);
    if (cones.size() == 1) return cones[0];
    // All clear between queries, and kept by the thread so that a single query need not clear it.
    thread_local std::vector<std::uint8_t> seen;
    if (seen.size() < index_.base.size()) seen.resize(index_.base.size());
    std::size_t total = 0;
    for (const IdList cone : cones) {
      __builtin_prefetch(cone.data());
      total += cone.size();
    }
    candidates_.resize(std::min(total, index_.base.size() + 1));
    std::uint8_t* const marks = seen.data();
    std::uint32_t* next = candidates_.data();
    for (const IdList cone : cones) {
      for (const std::uint32_t id : cone) {
        *next = id;
        next += 1 - std::exchange(marks[id], 1);
      }
    }
    const IdList candidates(candidates_.data(), next);
    for (const std::uint32_t id : candidates) marks[id] = 0;
    return candidates;
  }

  const IndexData<T>& index_;
  const SearchOptions& options_;
  std::span<const RankedAxis> probes_;
  Projector projector_;
  std::size_t bases_;
  std::size_t cones_per_query_;
  std::vector<T> rows_;
  std::vector<SignedAxis> axes_;
  std::vector<IdList> cones_;
  LargeBuffer<std::uint32_t> candidates_;
};

// Many queries are taken cone by cone, so that each finds in the cache what the last one measured.
template <Component T>
std::vector<std::uint32_t> QueryOrder(const IndexData<T>& index, const Vectors<T>& queries) {
  constexpr std::size_t kWorthSorting = 1024;
  // A base of fewer bytes stays in the cache anyway.
  constexpr std::size_t kCachedBytes = 3 << 20;
  if (queries.size() >= kWorthSorting && index.base.values().size_bytes() > kCachedBytes) {
    const std::vector<ConeTable> tables =
        BuildTables(queries, index.space, index.options.components, 1);
    return {tables[0].ids().begin(), tables[0].ids().end()};
  }
  std::vector<std::uint32_t> order(queries.size());
  std::iota(order.begin(), order.end(), 0);
  return order;
}

}  // namespace

template <Component T>
Neighbours SearchTables(const IndexData<T>& index, int bases, const Vectors<T>& queries,
                        const SearchOptions& options, std::size_t* measured) {
  RequireDimension(queries.dimension(), index.base.dimension());
  RequireRange("the number of queries", queries.size(), 0, 1 << ConeTable::kIdBits);
  RequireRange("C (cones)", options.cones, 1, 1 << 20);
  RequireRange("the number of clusters searched", options.clusters, 1, 4096);
  RequireRange("max_per_cone", options.max_per_cone, 0, std::numeric_limits<int>::max());
  RequireFinite(queries, "query");
  Neighbours result = NoNeighbours(queries.size(), options.k);
  const std::vector<RankedAxis> probes =
      ProbeOrder(index.space.dimension, index.options.components, options.cones);
  const std::vector<std::uint32_t> order = QueryOrder(index, queries);

  std::atomic<std::size_t> total = 0;
  using Range = tbb::blocked_range<std::size_t>;
  tbb::parallel_for(Range(0, order.size(), 2 * kBatch), [&](const Range& range) {
    Searcher<T> searcher(index, bases, options, probes);
    for (std::size_t first = range.begin(); first < range.end(); first += searcher.BatchSize()) {
      const std::size_t size = std::min(searcher.BatchSize(), range.end() - first);
      total += searcher.Answer(queries, IdList(order).subspan(first, size), result);
    }
  });
  if (measured != nullptr) *measured += total;
  return result;
}

template Neighbours SearchTables(const IndexData<float>&, int, const Vectors<float>&,
                                 const SearchOptions&, std::size_t*);
template Neighbours SearchTables(const IndexData<std::int16_t>&, int, const Vectors<std::int16_t>&,
                                 const SearchOptions&, std::size_t*);

}  // namespace copymove::ann
