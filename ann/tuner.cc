// Choosing G, R and C for a wanted recall.
#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <string>

#include "ann/index_data.h"
#include "ann/vectors.h"

namespace copymove::ann {
namespace {

constexpr std::size_t kSampleQueries = 1000;
constexpr int kMaxComponents = 10;
constexpr std::array kBaseCounts = {32, 24, 16, 12, 8, 4, 2, 1};
constexpr int kMaxCones = 128;

// The time of each step of a search, in that of reading one component of a candidate.
constexpr double kWorkPerCandidate = 16;
constexpr double kWorkPerCone = 300;
constexpr double kWorkPerBasis = 1500;

}  // namespace

Tuning Tune(const Vectors<float>& base, const Vectors<float>& queries, double recall,
            const IndexOptions& index, const SearchOptions& search) {
  if (!(recall > 0 && recall <= 1)) {
    throw InvalidArgument("the recall is " + std::to_string(recall) +
                          ", but must be above 0 and at most 1");
  }
  if (base.size() == 0) throw InvalidArgument("the base holds no vectors");
  if (queries.size() == 0) throw InvalidArgument("tuning needs at least one query");
  const Vectors<float> sample = Sample(queries, kSampleQueries);
  const auto sample_size = static_cast<double>(sample.size());
  const Neighbours exact = LinearSearch(base, sample, search.k);
  // The cheapest of many trials is a lucky one, so a sample must clear the bar by its own error.
  const double error = std::sqrt(recall * (1 - recall) / sample_size);
  const double bar = sample.size() == queries.size() ? recall : std::min(1.0, recall + 2 * error);

  // What is always enough: every cone of every cluster, which is a linear search.
  Tuning best{index, search, 1};
  best.index.components = 1;
  best.index.bases = 1;
  best.search.cones = 2 * HashedDimension(base.dimension(), best.index);
  best.search.clusters = std::max(search.clusters, index.clusters);
  const double work_per_candidate = kWorkPerCandidate + base.dimension();
  double least_work = work_per_candidate * static_cast<double>(base.size());

  Tuning trial{index, search};
  for (int g = std::min(kMaxComponents, base.dimension()); g >= 1; --g) {
    trial.index.components = g;
    trial.index.bases = kBaseCounts[0];
    // Fewer bases from one seed are the first of these.
    const IndexData<float> data = BuildIndex(base, trial.index);
    int cones = 1;
    for (const int bases : kBaseCounts) {
      for (; cones <= kMaxCones; cones += (cones + 2) / 3) {
        trial.index.bases = bases;
        trial.search.cones = cones;
        std::size_t measured = 0;
        trial.recall =
            Recall(SearchTables(data, bases, sample, trial.search, &measured), exact, search.k);
        const double views = bases * std::min(index.clusters, search.clusters);
        const double work = work_per_candidate * static_cast<double>(measured) / sample_size +
                            views * (kWorkPerBasis + kWorkPerCone * cones);
        if (work >= least_work) break;
        if (trial.recall >= bar) {
          best = trial;
          least_work = work;
          break;
        }
      }
    }
  }
  return best;
}

}  // namespace copymove::ann
