// The fast ways to matches between blocks and between keypoints, against plain ones.
#include <copymove/ann.h>

#include "detector/fields/nearest_kernel.h"
#include "detector/search/match_sieve.h"
#include "detector/search/packed_index.h"
#include "tests/support/scenes.h"
#include "tests/support/simd.h"

namespace copymove {
namespace {

struct Blocks {
  Blocks(FeatureMap& map, cv::Size pitch) {
    for (int y = 0; y < map.size.height; y += pitch.height) {
      for (int x = 0; x < map.size.width; x += pitch.width) {
        places.emplace_back(x, y);
        values.insert(values.end(), map.Row(y) + 16 * x, map.Row(y) + 16 * (x + 1));
      }
    }
  }

  std::vector<cv::Point> places;
  std::vector<std::int16_t> values;
};

std::vector<NearestBlock> NearestByTheLibrary(const Blocks& base, const Blocks& queries,
                                              int min_offset) {
  const auto offset = [&](std::size_t query, std::size_t id) {
    return base.places[id] - queries.places[query];
  };
  const auto is_far = [&](std::size_t query, std::size_t id) {
    return cv::norm(offset(query, id)) >= min_offset;
  };
  const ann::Index<std::int16_t> index({base.values, 16},
                                       {.components = 11, .bases = 1, .keep_axes = true});
  const ann::Neighbours found = index.Search(
      {queries.values, 16}, {.cones = 1, .max_per_cone = PackedIndex::kPerCone, .accept = is_far});
  std::vector<NearestBlock> nearest(found.ids.size(), {{patchmatch::kNoMatch, 0}, false});
  for (std::size_t i = 0; i < nearest.size(); ++i) {
    if (found.ids[i] >= 0) nearest[i] = {offset(i, found.ids[i]), found.squared_distances[i] == 0};
  }
  return nearest;
}

TEST(PackedIndex, AnswersAsTheLibrarysIndexDoes) {
  cv::Mat1b image = Photo({151, 117});
  image(cv::Rect(0, 0, 40, 40)).copyTo(image(cv::Rect(90, 60, 40, 40)));
  image(cv::Rect(0, 70, 60, 47)) = 200;  // A crowded cone of equal blocks.
  FeatureMap features = ZernikeFeatures(cv::Mat1f(image), kBlockSize, FeatureMethod::kFast);
  OnEveryTarget([&] {
    for (const auto& [pitch, min_offset] : {std::pair(cv::Size(2, 2), 8), {{4, 2}, 0}}) {
      const auto expected = NearestByTheLibrary({features, pitch}, {features, {3, 3}}, min_offset);
      EXPECT_EQ(PackedIndex(features, pitch, 11).Search(features, 3, min_offset), expected);
      EXPECT_GT(std::ranges::count(expected, true, &NearestBlock::is_equal), 20);
      EXPECT_GT(std::ranges::count(expected, patchmatch::kNoMatch,
                                   [](const NearestBlock& one) { return one.offset.x; }),
                0);
    }
  });
}

TEST(TwoNearest, AgreeWithSorting) {
  cv::RNG random(1);
  for (const int count : {2, 7, 61}) {
    std::vector<Keypoint> keypoints(count + 37);
    for (Keypoint& keypoint : keypoints) random.fill(keypoint.descriptor, cv::RNG::UNIFORM, 0, 256);
    keypoints[count - 1] = keypoints[count] = keypoints[0];
    keypoints.back().descriptor.fill(255);
    const auto base = std::span(keypoints).first(count);
    const auto queries = std::span(keypoints).subspan(count);
    std::vector<TwoNearest> expected;
    for (const Keypoint& query : queries) {
      std::vector<std::pair<int, int>> all;
      for (const Keypoint& other : base)
        all.emplace_back(cvRound(cv::norm(query.descriptor, other.descriptor, cv::NORM_L2SQR)),
                         all.size());
      std::ranges::sort(all);
      expected.push_back({all[0].second, all[0].first, all[1].first});
    }
    OnEveryTarget([&] { EXPECT_EQ(FindTwoNearest(base, queries), expected); });
  }
}

TEST(MatchSieve, PassesAllWithinTheLeewayAndFewOthers) {
  cv::RNG random(1);
  const auto anywhere = [&] {
    return cv::Point2f(random.uniform(0.F, 100.F), random.uniform(0.F, 100.F));
  };
  std::vector<std::pair<cv::Point2f, cv::Point2f>> matches(700);
  MatchSieve sieve;
  for (auto& [from, to] : matches) sieve.Add(from = anywhere(), to = anywhere());
  for (const bool is_after : {false, true}) {
    const Leeway leeway{
        {0.8F, 0.3F, -0.3F, 0.8F}, {40, 50}, {55, 45}, 90, 0.1F, {20, 70}, is_after};
    const cv::Range range(5, 690);
    std::vector<int> passed;
    sieve.ForEachWithin(range, leeway,
                        [&](std::size_t i) { passed.push_back(static_cast<int>(i)); });
    EXPECT_TRUE(std::ranges::is_sorted(passed));
    EXPECT_GT(passed.size(), 30U);
    for (int i = 0; i < std::ssize(matches); ++i) {
      const auto [from, to] = matches[i];
      const cv::Point2f miss = leeway.linear * (from - leeway.from) + leeway.to - to;
      const cv::Point2f apart = (is_after ? to : from) - leeway.centre;
      const float share = miss.dot(miss) / (leeway.least + leeway.growth * apart.dot(apart));
      if (share > 1 && share < 1.05) continue;
      EXPECT_EQ(std::ranges::binary_search(passed, i),
                share <= 1 && i >= range.start && i < range.end);
    }
  }
}

}  // namespace
}  // namespace copymove
