#include "src/base/cache.h"

#include <gtest/gtest.h>
#include <tbb/parallel_for.h>

#include <atomic>

namespace copymove {
namespace {

class CacheTest : public testing::Test {
 protected:
  // A value's size is itself.
  int Get(int value) {
    return *cache_.Get(std::to_string(value), [&] {
      ++made_;
      return std::make_shared<int>(value);
    });
  }

  Cache<int> cache_{10, [](const int& value) { return static_cast<std::size_t>(value); }};
  std::atomic<int> made_ = 0;
};

TEST_F(CacheTest, DropsTheLeastRecentlyUsedAndKeepsNothingThatIsTooLarge) {
  for (const int value : {3, 4, 3, 5, 11, 3, 5}) EXPECT_EQ(Get(value), value);
  EXPECT_EQ(made_, 4);
  Get(4);
  Get(11);
  EXPECT_EQ(made_, 6);
}

TEST_F(CacheTest, MakesAValueOnceHoweverManyAsk) {
  tbb::parallel_for(0, 2000, [&](int i) { EXPECT_EQ(Get(i % 4 + 1), i % 4 + 1); });
  EXPECT_EQ(made_, 4);
}

TEST_F(CacheTest, DoesNotKeepAFailure) {
  const auto fail = []() -> std::shared_ptr<int> { throw std::runtime_error("not now"); };
  EXPECT_THROW(cache_.Get("3", fail), std::runtime_error);
  EXPECT_EQ(Get(3), 3);
}

}  // namespace
}  // namespace copymove
