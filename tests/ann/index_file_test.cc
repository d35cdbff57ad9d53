#include <gmock/gmock.h>
#include <zlib.h>

#include <cstring>
#include <fstream>
#include <sstream>

#include "tests/support/vectors.h"

namespace copymove::ann {
namespace {

template <class T>
std::string Saved(const Index<T>& index) {
  std::ostringstream out;
  index.Save(out);
  return out.str();
}

template <class T = float>
Index<T> Loaded(const std::string& bytes) {
  std::istringstream in(bytes);
  return Index<T>::Load(in);
}

std::string SmallFile() {
  return Saved(Index(Gaussian(9, 5, 1),
                     {.components = 2, .bases = 2, .principal_components = 3, .clusters = 2}));
}

TEST(IndexFile, GivesTheSameAnswersOnceLoaded) {
  const Index floats(Gaussian(900, 30, 1), {.clusters = 5});
  const auto queries = Gaussian(100, 30, 2);
  EXPECT_EQ(Loaded(Saved(floats)).Search(queries, {.k = 3}).ids,
            floats.Search(queries, {.k = 3}).ids);
  const Index shorts(Shorts(900, 16, 1), {.bases = 2, .keep_axes = true});
  EXPECT_EQ(Loaded<std::int16_t>(Saved(shorts)).Search(shorts.base(), {.k = 3}).ids,
            shorts.Search(shorts.base(), {.k = 3}).ids);
  EXPECT_THROW(Loaded<float>(Saved(shorts)), StorageError);
}

TEST(IndexFile, DetectsEveryTruncationAndEveryChangedByte) {
  const std::string file = SmallFile();
  for (std::size_t at = 0; at < file.size(); ++at) {
    ASSERT_THROW(Loaded(file.substr(0, at)), StorageError) << at;
    std::string changed = file;
    changed[at] ^= 0x10;
    ASSERT_THROW(Loaded(changed), StorageError) << at;
  }
}

TEST(IndexFile, NamesALaterVersion) {
  std::string file = SmallFile();
  file[8] = 2;
  EXPECT_THAT([&] { return Loaded(file); },
              testing::ThrowsMessage<StorageError>(testing::HasSubstr("format version 2")));
}

// The checksums are made to fit, so that the damage gets past them.
TEST(IndexFile, SurvivesFuzzing) {
  const std::string file = SmallFile();
  Random random(1);
  int loaded = 0;
  for (int trial = 0; trial < 2000; ++trial) {
    std::string changed = file;
    for (int i = 0; i < 2; ++i)
      changed[random.Below(trial % 2 == 0 ? 52 : file.size())] = static_cast<char>(random.Bits());
    for (const std::size_t seal : {std::size_t{52}, file.size() - 4}) {
      const std::uint32_t sum = crc32_z(0, reinterpret_cast<const Bytef*>(changed.data()), seal);
      std::memcpy(&changed[seal], &sum, 4);
    }
    try {
      const Index index = Loaded(changed);
      ASSERT_THAT(index.Search(index.base()).ids,
                  testing::Each(testing::AllOf(testing::Ge(-1), testing::Lt(9))));
      ++loaded;
    } catch (const StorageError&) {
      continue;
    }
  }
  EXPECT_GT(loaded, 200);
  EXPECT_LT(loaded, 1800);
}

TEST(IndexFile, OpensVersionOne) {
  std::ifstream in(COPYMOVE_FIXTURES "/index-v1.rosanna", std::ios::binary);
  const Index index = Index<>::Load(in);
  ASSERT_EQ(index.base().size(), 40U);
  EXPECT_EQ(index.base().dimension(), 20);
  EXPECT_EQ(index.options().clusters, 2);
  EXPECT_EQ(index.base()[39][19], (39 * 20 + 19) * (39 * 20 + 19) % 251);
  std::vector<int> themselves(40);
  std::iota(themselves.begin(), themselves.end(), 0);
  EXPECT_EQ(index.Search(index.base()).ids, themselves);
}

}  // namespace
}  // namespace copymove::ann
