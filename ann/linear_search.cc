// The exact search that approximate ones are judged by.
#include <tbb/blocked_range.h>
#include <tbb/parallel_for.h>

#include <cmath>
#include <numeric>

#include "ann/nearest_list.h"
#include "ann/vectors.h"

namespace copymove::ann {

Neighbours LinearSearch(const Vectors<float>& base, const Vectors<float>& queries, int k) {
  RequireDimension(queries.dimension(), base.dimension());
  RequireFinite(base, "base");
  RequireFinite(queries, "query");
  Neighbours result = NoNeighbours(queries.size(), k);
  std::vector<std::uint32_t> ids(base.size());
  std::iota(ids.begin(), ids.end(), 0);
  using Range = tbb::blocked_range<std::size_t>;
  tbb::parallel_for(Range(0, queries.size()), [&](const Range& range) {
    for (std::size_t query = range.begin(); query < range.end(); ++query) {
      NearestList(result, query, k).Consider(queries[query].data(), base, ids, [](std::size_t) {
        return true;
      });
    }
  });
  return result;
}

double Recall(const Neighbours& found, const Neighbours& exact, int k) {
  if (k < 1 || found.ids.size() != exact.ids.size() || exact.ids.size() % k != 0) {
    throw InvalidArgument("recall needs two results with k neighbours for the same queries");
  }
  std::size_t hits = 0;
  std::size_t wanted = 0;
  for (std::size_t i = 0; i < exact.ids.size(); ++i) {
    const float farthest = exact.squared_distances[i / k * k + k - 1];
    wanted += exact.ids[i] >= 0 ? 1 : 0;
    hits += found.ids[i] >= 0 && found.squared_distances[i] <= farthest ? 1 : 0;
  }
  return wanted == 0 ? 1 : static_cast<double>(hits) / static_cast<double>(wanted);
}

}  // namespace copymove::ann
