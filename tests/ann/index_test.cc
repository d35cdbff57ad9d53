#include <gmock/gmock.h>
#include <tbb/global_control.h>
#include <tbb/task_arena.h>

#include <future>
#include <limits>

#include "tests/support/vectors.h"

namespace copymove::ann {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::ThrowsMessage;

TEST(LinearSearch, MatchesPlainSorting) {
  const auto base = Gaussian(300, 9, 1);
  const auto query = Gaussian(1, 9, 2);
  std::vector<int> order(300);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](int id) { return PlainDistance(query[0], base[id]); });
  order.resize(70);
  EXPECT_EQ(LinearSearch(base, query, 70).ids, order);
}

TEST(Index, FindsWhatBruteForceFindsInsideTheCone) {
  const auto base = Shorts(2000, 16, 1);
  const Index index(base, {.components = 14, .bases = 1, .keep_axes = true});
  const auto far = [](std::size_t query, std::size_t id) {
    return id > query + 8 || query > id + 8;
  };
  const Neighbours found = index.Search(base, {.cones = 1, .accept = far});
  std::vector<std::uint32_t> cones(base.size());
  for (std::size_t id = 0; id < base.size(); ++id) cones[id] = PlainConeKey(base[id], 14);
  for (std::size_t query = 0; query < base.size(); ++query) {
    std::pair<double, int> best(std::numeric_limits<double>::infinity(), -1);
    for (int id = 0; id < std::ssize(cones); ++id) {
      if (cones[id] == cones[query] && far(query, id))
        best = std::min(best, {PlainDistance(base[query], base[id]), id});
    }
    ASSERT_EQ(found.ids[query], best.second);
  }
}

TEST(Index, BoundsTheWorkInACrowdedConeOnlyWhenAsked) {
  const Index index(Vectors(std::vector<float>(4000, 1), 4), {.bases = 1});
  for (const auto& [cap, expected] : {std::pair{0, 1000}, {64, 64}}) {
    int asked = 0;
    const auto refuse = [&](std::size_t, std::size_t) { return ++asked < 0; };
    EXPECT_THAT(
        index.Search(index.base()[0], {.cones = 1, .max_per_cone = cap, .accept = refuse}).ids,
        ElementsAre(-1));
    EXPECT_EQ(asked, expected);
  }
}

TEST(Index, IsExactWhenItVisitsEveryCone) {
  for (const auto& [dimension, options] :
       {std::pair<int, IndexOptions>{6, {.components = 3, .bases = 1}},
        {6, {.components = 6, .bases = 2, .clusters = 3}},
        {40, {.components = 2, .bases = 1, .principal_components = 5}}}) {
    const auto base = Gaussian(700, dimension, 1);
    const auto queries = Gaussian(40, dimension, 2);
    EXPECT_EQ(Index(base, options).Search(queries, {.k = 5, .cones = 1000}).ids,
              LinearSearch(base, queries, 5).ids);
  }
}

TEST(Index, RecallNeverFallsAsConesOrBasesGrow) {
  const auto base = Gaussian(8192, 16, 1);
  const auto queries = Gaussian(300, 16, 2);
  const Neighbours exact = LinearSearch(base, queries);
  const Index index(base);
  std::vector<double> by_cones;
  for (const int cones : {1, 2, 3, 4, 8, 20, 64, 200})
    by_cones.push_back(Recall(index.Search(queries, {.cones = cones}), exact));
  EXPECT_TRUE(std::ranges::is_sorted(by_cones));
  EXPECT_LT(by_cones.front(), 0.4);
  EXPECT_GT(by_cones.back(), 0.95);
  EXPECT_GT(Recall(Index(base, {.bases = 16}).Search(queries), exact), by_cones[3]);
}

// Vectors of dimension 64 near a few points, spread along their first 8 axes only.
Vectors<float> Structured(std::size_t count, std::uint64_t seed) {
  const auto centres = Gaussian(12, 64, 9);
  std::size_t at = 0;
  return Drawn(count, 64, seed, [&](Random& random) {
    const std::size_t i = at++;
    return 4 * centres[i / 64 % 12][i % 64] + (i % 64 < 8 ? 1 : 0.02) * random.Gaussian();
  });
}

TEST(Index, ClustersSpareWorkOnClusteredData) {
  const auto base = Structured(6000, 1);
  const auto queries = Structured(100, 2);
  const Neighbours exact = LinearSearch(base, queries);
  const auto candidates = [&](const Index<>& index) {
    EXPECT_GT(Recall(index.Search(queries, {.cones = 16, .clusters = 2}), exact), 0.8);
    const auto ids = index.Search(queries, {.k = 6000, .cones = 16, .clusters = 2}).ids;
    return std::ranges::count_if(ids, [](int id) { return id >= 0; });
  };
  EXPECT_LT(3 * candidates(Index(base, {.clusters = 24})), candidates(Index(base)));
}

TEST(Index, AnswersAlikeSinglyInBatchesAndFromManyThreads) {
  const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, 7);
  const auto base = Gaussian(5000, 12, 1);
  const auto queries = Gaussian(1100, 12, 2);
  const auto alone =
      tbb::task_arena(1).execute([&] { return Index(base).Search(queries, {.k = 2}).ids; });
  const Index index = tbb::task_arena(7).execute([&] { return Index(base); });
  std::array<std::future<Neighbours>, 4> searches;
  for (auto& search : searches)
    search = std::async(std::launch::async, [&] { return index.Search(queries, {.k = 2}); });
  for (auto& search : searches) EXPECT_EQ(search.get().ids, alone);
  EXPECT_THAT(index.Search(queries[500], {.k = 2}).ids, ElementsAre(alone[1000], alone[1001]));
}

TEST(Index, StaysCompactWhenConesOutnumberPoints) {
  const Index index(Gaussian(1000, 64, 1),
                    {.components = 32, .bases = 1, .principal_components = 0});
  EXPECT_LT(index.OverheadBytes(), 64 * 64 * 4 + 1000 * 24U);
  EXPECT_THAT(index.Search(index.base()[77]).ids, ElementsAre(77));
}

TEST(Index, AnswersForEqualVectorsAndForMoreThanItHolds) {
  const Index index(Vectors(std::vector<float>(60, 2.5F), 20), {.clusters = 2});
  EXPECT_THAT(index.Search(index.base()[0], {.k = 5}).ids, ElementsAre(0, 1, 2, -1, -1));
  EXPECT_TRUE(index.Search(Vectors<float>({}, 20)).ids.empty());
}

TEST(Index, RefusesBadInput) {
  const auto refusal = [](const char* text) {
    return ThrowsMessage<InvalidArgument>(HasSubstr(text));
  };
  const Vectors<float> with_nan({1, 2, 3, 4, 5, std::nanf(""), 7, 8}, 4);
  const Index index(Gaussian(10, 4, 1));
  EXPECT_THAT([&] { return Index(with_nan); }, refusal("base vector 1 holds NaN"));
  EXPECT_THAT([&] { return index.Search(with_nan); }, refusal("query vector 1 holds NaN"));
  EXPECT_THAT([&] { return index.Search(Gaussian(1, 5, 1)); },
              refusal("dimension 5, but the base has dimension 4"));
  EXPECT_THAT([&] { return index.Search(index.base(), {.k = 0}); }, refusal("k is 0"));
  EXPECT_THAT([] { return Index(Gaussian(10, 3, 1)); },
              refusal("G (components) is 4, but must be from 1 to 3"));
  EXPECT_THAT([] { return Index(Vectors<float>({}, 4)); }, refusal("no vectors"));
  EXPECT_THAT([] { return Vectors<float>({1, 2, 3}, 2); }, refusal("whole number"));
}

TEST(Tuner, ReachesTheRecallOnOtherQueries) {
  const auto base = Gaussian(20000, 12, 1);
  const auto fresh = Gaussian(1000, 12, 3);
  const Neighbours exact = LinearSearch(base, fresh);
  for (const double wanted : {0.6, 0.95}) {
    const Tuning tuning = Tune(base, Gaussian(1200, 12, 2), wanted);
    const double recall = Recall(Index(base, tuning.index).Search(fresh, tuning.search), exact);
    EXPECT_GT(recall, wanted - 0.02);
    EXPECT_LT(recall, wanted + (1 - wanted) * 0.9);
  }
  EXPECT_THROW(Tune(base, fresh, 1.5), InvalidArgument);
}

}  // namespace
}  // namespace copymove::ann
