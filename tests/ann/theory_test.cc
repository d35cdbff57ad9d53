// The library against the paper's mathematics.
#include <gtest/gtest.h>

#include <numbers>
#include <set>
#include <tuple>

#include "ann/index_data.h"
#include "ann/probe_order.h"
#include "tests/support/vectors.h"

namespace copymove::ann {
namespace {

using Cone = std::vector<RankedAxis>;

std::vector<Cone> Probes(int dimension, int components, std::size_t count) {
  const std::vector<RankedAxis> order = ProbeOrder(dimension, components, count);
  std::vector<Cone> cones;
  for (auto at = order.begin(); at != order.end(); at += components)
    cones.emplace_back(at, at + components);
  return cones;
}

TEST(Theory, ConesNumberKChooseGTimesTwoToTheG) {
  for (const auto& [dimension, components, count] :
       {std::tuple{3, 1, 6U}, {3, 2, 12U}, {5, 5, 32U}, {7, 3, 280U}}) {
    const std::vector<Cone> probes = Probes(dimension, components, 10000);
    EXPECT_EQ(probes.size(), count);
    EXPECT_EQ(std::set(probes.begin(), probes.end()).size(), count);
    EXPECT_EQ(BuildIndex(Gaussian(20000, dimension, 1), {.components = components, .bases = 1})
                  .tables[0]
                  .ConeCount(),
              count);
  }
  EXPECT_EQ(Probes(16, 4, 1 << 20).size(), 29120U);
}

// Each axis is left out, or taken with the query's sign, or with the other.
std::vector<Cone> EveryCone(int dimension, std::size_t components) {
  std::vector<Cone> cones;
  for (int code = 0; code < std::pow(3, dimension); ++code) {
    Cone cone;
    for (int rank = 0, rest = code; rank < dimension; ++rank, rest /= 3) {
      if (rest % 3 > 0) cone.push_back(2 * rank + rest % 3 - 1);
    }
    if (cone.size() == components) cones.push_back(cone);
  }
  return cones;
}

TEST(Theory, ProbeOrderMatchesAPlainEnumeration) {
  const auto priority = [](const Cone& cone) {
    std::size_t shared = 0;
    while (shared < cone.size() && cone[shared] == 2 * shared) ++shared;
    std::vector<std::size_t> ranks;
    std::vector<std::size_t> changed;
    for (std::size_t i = 0; i < cone.size(); ++i) {
      ranks.push_back(cone[i] / 2);
      if (cone[cone.size() - 1 - i] % 2 == 1) changed.push_back(i);
    }
    return std::tuple(cone.size() - shared, changed.size(), ranks, changed);
  };
  for (const int components : {1, 2, 4, 6}) {
    std::vector<Cone> expected = EveryCone(6, components);
    std::ranges::sort(expected, {}, priority);
    EXPECT_EQ(Probes(6, components, 10000), expected);
    expected.resize(7);
    EXPECT_EQ(Probes(6, components, 7), expected);
  }
}

// The share of a sphere in `dimension` that lies beyond a plane at `distance` radii from its
// centre.
double CapShare(int dimension, double distance) {
  const auto integral = [&](double end) {
    double sum = 0;
    for (int i = 0; i < 64; ++i)
      sum += std::pow(std::sin((i + 0.5) * end / 64), dimension - 2) * end / 64;
    return sum;
  };
  return distance >= 1 ? 0 : integral(std::acos(distance)) / integral(std::numbers::pi);
}

TEST(Theory, TheChanceOfLeavingAConeLiesBetweenTheBounds) {
  constexpr int kTrials = 40000;
  for (const auto& [dimension, components, radius] :
       {std::tuple{2, 1, 0.2}, {2, 1, 0.6}, {6, 2, 0.04}, {16, 4, 0.005}}) {
    const auto points = Gaussian(kTrials, dimension, 1);
    const auto directions = Gaussian(kTrials, dimension, 2);
    const std::vector<float> origin(dimension);
    double lower = 0;
    double left = 0;
    Batch batch;
    for (int i = 0; i < kTrials; ++i) {
      const auto x = points[i];
      std::vector<float> both(x.begin(), x.end());
      const double step = radius / std::sqrt(PlainDistance<float>(directions[i], origin));
      for (int c = 0; c < dimension; ++c)
        both.push_back(static_cast<float>(x[c] + step * directions[i][c]));
      FillBatch(both, dimension, batch);
      std::array<std::uint32_t, kBatch> keys;
      std::array<std::uint16_t, kBatch> lengths;
      FindCones(batch, components, 1, keys.data(), lengths.data());
      left += keys[0] != keys[1] ? 1.0 / kTrials : 0;
      const auto axes = PlainRanking(x, components + 1);
      const double gap = std::abs(x[axes[components - 1] / 2]) - std::abs(x[axes[components] / 2]);
      lower += CapShare(dimension, gap / std::numbers::sqrt2 / radius) / kTrials;
    }
    const double upper = 2 * components * (dimension - components) * lower;
    const double error = 3 * std::sqrt(lower / kTrials);
    ASSERT_LT(upper, 0.6);
    ASSERT_LT(error, lower / 3);
    EXPECT_GT(left, lower - error);
    EXPECT_LT(left, upper + error);
  }
}

}  // namespace
}  // namespace copymove::ann
