#include <tbb/global_control.h>
#include <tbb/task_arena.h>

#include <array>
#include <cmath>

#include "ann/random.h"
#include "tests/support/plain_sweep.h"
#include "tests/support/simd.h"

namespace copymove::patchmatch {
namespace {

// Features without any smoothness, so that only an exact guess improves a match.
struct Map {
  Map(int map_width, int map_height, std::uint64_t seed)
      : width(map_width), height(map_height), values(std::size_t{kFeatureSize} * width * height) {
    Random random(seed);
    for (std::int16_t& value : values) value = static_cast<std::int16_t>(random.Below(8000));
  }
  [[nodiscard]] Features View() const { return {values, width, height}; }
  std::int16_t* At(int x, int y) { return &values[std::size_t{kFeatureSize} * (y * width + x)]; }

  int width, height;
  std::vector<std::int16_t> values;
};

struct Offsets {
  explicit Offsets(const Map& map)
      : dx(map.values.size() / kFeatureSize, kNoMatch), dy(dx.size()) {}
  Field View() { return {dx, dy}; }
  bool operator==(const Offsets&) const = default;

  std::vector<std::int16_t> dx, dy;
};

OffsetRow RandomRow(int width, Random& random) {
  OffsetRow row(width);
  for (int x = 0; x < width; ++x) {
    if (random.Below(8) == 0) continue;
    row.dx()[x] = static_cast<int>(random.Below(14)) - 4;
    row.dy()[x] = static_cast<int>(random.Below(14)) - 7;
  }
  return row;
}

TEST(RowKernel, MatchesThePlainSweep) {
  const Map target(70, 30, 2);
  OnEveryTarget([&] {
    Random random(1);
    for (int trial = 0; trial < 60; ++trial) {
      const Map source(1 + static_cast<int>(random.Below(90)), 20, trial);
      const int step = 1 + trial % 3;
      const int width = FieldSide(source.width, step);
      const Options options{.random_search = trial % 4 < 2, .min_offset = trial % 5};
      const OffsetRow previous = RandomRow(width, random);
      const OffsetRow earlier = RandomRow(width, random);
      const std::array maps = {source.View(), target.View()};
      const RowSweep sweep{maps[0], maps[1],  options, step, trial % 7, trial % 2 == 0 ? 1 : -1,
                           77,      previous, earlier};
      OffsetRow fast = RandomRow(width, random);
      OffsetRow plain = fast;
      ImproveRow(sweep, fast);
      PlainRow(sweep, plain).Improve();
      for (int x = -OffsetRow::kMargin; x < width + OffsetRow::kMargin; ++x) {
        ASSERT_EQ(std::pair(fast.dx()[x], fast.dy()[x]), std::pair(plain.dx()[x], plain.dy()[x]))
            << trial << " at " << x;
      }
    }
  });
}

// The features of a smooth image at any point, so that a nearer guess is a better one.
void SmoothFeatures(double x, double y, std::int16_t* out) {
  for (int f = 0; f < kFeatureSize; ++f) {
    out[f] = static_cast<std::int16_t>(
        4000 + 3000 * std::sin((0.05 + 0.011 * f) * (x * std::cos(f) + y * std::sin(f)) + f * f));
  }
}

// The share of a 41x41 copy that is matched to within a block, from one seed in its middle.
double Spread(const std::array<double, 4>& linear, int row = 30, int iterations = 2) {
  Map map(170, 90, 1);
  for (int i = 0; i < 90 * 90; ++i)
    SmoothFeatures(i % 90, std::floor(i / 90.0), map.At(i % 90, i / 90));
  const auto for_each_block = [&](const auto& visit) {
    for (int v = -20; v <= 20; ++v) {
      for (int u = -20; u <= 20; ++u)
        visit(130 + u, row + v, 45 + linear[0] * u + linear[1] * v,
              45 + linear[2] * u + linear[3] * v);
    }
  };
  for_each_block([&](int x, int y, double from_x, double from_y) {
    SmoothFeatures(from_x, from_y, map.At(x, y));
  });
  Offsets field(map);
  field.dx[row * 170 + 130] = 45 - 130;
  field.dy[row * 170 + 130] = static_cast<std::int16_t>(45 - row);
  Improve(map.View(), map.View(), {.iterations = iterations}, field.View());
  int right = 0;
  for_each_block([&](int x, int y, double from_x, double from_y) {
    right +=
        std::hypot(x + field.dx[y * 170 + x] - from_x, y + field.dy[y * 170 + x] - from_y) < 1.5
            ? 1
            : 0;
  });
  return right / (41.0 * 41);
}

TEST(PatchMatch, SpreadsOneSeedOverAMovedRegion) { EXPECT_EQ(Spread({1, 0, 0, 1}), 1); }
TEST(PatchMatch, SpreadsOneSeedOverARotatedRegion) {
  EXPECT_GT(Spread({0.707, 0.707, -0.707, 0.707}), 0.95);
}
TEST(PatchMatch, SpreadsOneSeedOverAMirroredRegion) { EXPECT_GT(Spread({-1, 0, 0, 1}), 0.95); }
TEST(PatchMatch, SpreadsOneSeedIntoTheNextBand) { EXPECT_EQ(Spread({1, 0, 0, 1}, 60, 3), 1); }

TEST(PatchMatch, NeverRaisesACostOrKeepsAShortOffset) {
  const Map map(61, 150, 1);
  for (const bool random_search : {false, true}) {
    Offsets field(map);
    const auto cost = [&](const Offsets& of, int i) {
      return PlainCost(map.View(), map.View(), i % 61, i / 61, of.dx[i], of.dy[i], 8);
    };
    Randomize(map.View(), map.View(), 1, field.View());
    const Offsets before = field;
    Improve(map.View(), map.View(), {.iterations = 3, .random_search = random_search},
            field.View());
    int improved = 0;
    for (int i = 0; i < 61 * 150; ++i) {
      ASSERT_LE(cost(field, i), cost(before, i));
      ASSERT_LT(cost(field, i), kUnmatchedCost);
      improved += cost(field, i) < cost(before, i) ? 1 : 0;
    }
    EXPECT_GT(improved, 61 * 150 * 9 / 10);
  }
}

TEST(PatchMatch, GivesTheSameFieldAtAnyThreadCount) {
  const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, 7);
  const Map map(50, 500, 1);
  const auto run = [&](int threads, std::uint64_t seed) {
    Offsets field(map);
    tbb::task_arena(threads).execute([&] {
      Randomize(map.View(), map.View(), seed, field.View());
      Improve(map.View(), map.View(), {.iterations = 3, .random_search = true, .seed = seed},
              field.View());
    });
    return field;
  };
  EXPECT_TRUE(run(1, 1) == run(2, 1));
  EXPECT_TRUE(run(1, 1) == run(7, 1));
  EXPECT_FALSE(run(1, 1) == run(1, 2));
}

TEST(PatchMatch, RefusesAFieldOfAnotherSize) {
  const Map map(10, 10, 1);
  Offsets field(Map(10, 9, 1));
  EXPECT_THROW(Improve(map.View(), map.View(), {}, field.View()), std::invalid_argument);
}

}  // namespace
}  // namespace copymove::patchmatch
