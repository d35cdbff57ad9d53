#include <bit>
#include <limits>

#include "ann/cone_table.h"
#include "ann/distance_kernels.h"
#include "tests/support/simd.h"
#include "tests/support/vectors.h"

namespace copymove::ann {
namespace {

template <class T>
void ExpectPlainCones(const Vectors<T>& vectors) {
  const int dimension = vectors.dimension();
  Batch batch;
  FillBatch(vectors.values(), dimension, batch);
  std::vector<SignedAxis> axes(kBatch * dimension);
  RankAxes(batch, axes.data());
  std::array<std::uint32_t, kBatch> keys{};
  std::array<std::uint16_t, kBatch> lengths{};
  const std::vector<T> origin(dimension);
  for (int components = 1; components <= dimension; ++components) {
    FindCones(batch, components, 10, keys.data(), lengths.data());
    for (std::size_t i = 0; i < vectors.size(); ++i) {
      ASSERT_EQ(keys[i], PlainConeKey(vectors[i], components));
      ASSERT_NEAR(lengths[i], 10 * std::sqrt(PlainDistance<T>(vectors[i], origin)), 1.01);
      ASSERT_EQ(axes[i * dimension + components - 1], PlainRanking(vectors[i], components).back());
    }
  }
}

TEST(ConeKernels, MatchPlainSorting) {
  OnEveryTarget([] {
    for (const int dimension : {1, 3, 16, 21}) ExpectPlainCones(Gaussian(37, dimension, 1));
    ExpectPlainCones(Shorts(kBatch, 16, 2));
    // Ties everywhere.
    ExpectPlainCones(Drawn<std::int16_t>(kBatch, 16, 3, [](Random& r) { return r.Below(3); }));
  });
}

TEST(ConeKernels, MultiplyMatchesPlainProducts) {
  const auto vectors = Gaussian(50, 19, 1);
  const auto matrix = Gaussian(7, 19, 2);
  OnEveryTarget([&] {
    Batch in;
    Batch out;
    FillBatch(vectors.values(), 19, in);
    Multiply(matrix.values(), in, out);
    for (std::size_t i = 0; i < vectors.size() * 7; ++i) {
      const auto vector = vectors[i / 7];
      ASSERT_NEAR(out.values[i % 7 * kBatch + i / 7],
                  std::inner_product(vector.begin(), vector.end(), matrix[i % 7].begin(), 0.0),
                  1e-4);
    }
  });
}

template <class T>
void ExpectPlainDistances(const Vectors<T>& base, std::size_t count) {
  std::vector<std::uint32_t> ids(count);
  for (std::size_t i = 0; i < count; ++i) ids[i] = (i * 37 + 1) % base.size();
  const double bound = 1.001 * PlainDistance(base[0], base[ids[0]]);
  std::array<float, kMaxMeasured> distances{};
  const std::uint64_t within =
      Measure(base[0].data(), base, ids, static_cast<float>(bound), distances.data());
  ASSERT_LE(std::bit_width(within), count);
  for (std::size_t i = 0; i < count; ++i) {
    const double plain = PlainDistance(base[0], base[ids[i]]);
    ASSERT_EQ((within >> i & 1) == 1, plain <= bound);
    ASSERT_TRUE(plain > bound || std::abs(distances[i] - plain) <= 1e-5 * plain);
  }
}

TEST(DistanceKernels, MatchPlainSums) {
  OnEveryTarget([] {
    for (const std::size_t count : {1, 13, 64}) {
      for (const int dimension : {1, 7, 11, 16, 21, 40, 300})
        ExpectPlainDistances(Gaussian(100, dimension, 1), count);
      for (const int dimension : {5, 16, 32})
        ExpectPlainDistances(Shorts(100, dimension, 2), count);
    }
  });
}

TEST(DistanceKernels, TakeTheNearestInOrder) {
  const auto distances = Drawn(1, kMaxMeasured, 1, [](Random& r) { return r.Below(20); });
  OnEveryTarget([&] {
    const std::uint64_t all = 0xF0F0'1234'FFFF'8001;
    std::uint64_t taken = 0;
    float last = -1;
    for (std::uint64_t open = all; open != 0;) {
      const std::uint64_t nearest = TakeNearest(distances[0].data(), open);
      const float distance = distances[0][std::countr_zero(nearest)];
      ASSERT_GT(distance, last);
      ASSERT_EQ(distances[0][std::bit_width(nearest) - 1], distance);
      last = distance;
      taken |= nearest;
    }
    EXPECT_EQ(taken, all);
  });
}

TEST(ConeTable, LimitsACrowdedConeToTheClosestLengths) {
  LargeBuffer<std::uint32_t> keys(1000);
  LargeBuffer<std::uint16_t> lengths(1000);
  for (int i = 0; i < 1000; ++i) {
    keys[i] = AxisKey(i % 2);
    lengths[i] = 999 - i;
  }
  const ConeTable table(std::move(keys), std::move(lengths));
  const auto ids = [&](std::uint16_t length, int limit, int axis = 1) {
    const std::uint32_t key = AxisKey(axis);
    std::span<const std::uint32_t> found;
    table.FindEach({&key, 1}, {&length, 1}, limit, {&found, 1});
    return std::vector(found.begin(), found.end());
  };
  EXPECT_EQ(ids(0, 0).size(), 500U);
  EXPECT_EQ(ids(500, 4), (std::vector<std::uint32_t>{503, 501, 499, 497}));
  EXPECT_EQ(ids(0, 2), (std::vector<std::uint32_t>{999, 997}));
  EXPECT_EQ(ids(65535, 2), (std::vector<std::uint32_t>{3, 1}));
  EXPECT_TRUE(ids(0, 0, 2).empty());
}

}  // namespace
}  // namespace copymove::ann
