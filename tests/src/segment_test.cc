#include "src/store/segment.h"

#include "src/base/files.h"
#include "src/store/pixels.h"
#include "tests/support/in_folder.h"

namespace copymove {
namespace {

using Store = InFolder;

std::vector<Indexed> Pictures(std::initializer_list<int> seeds) {
  std::vector<Indexed> pictures;
  for (const int seed : seeds) {
    Indexed& picture = pictures.emplace_back(
        IndexPicture(Sha256(std::to_string(seed)), {99, 99}, {.panels = {{{0, 0, seed, 9}}}}));
    cv::RNG random(seed);
    for (int i = 0; i < 3000 * (seed % 4); ++i)
      picture.postings.push_back({random.next() % 5000, 0, random.next()});
  }
  return pictures;
}

TEST_F(Store, AMergeIsWhatWritingThePicturesTogetherGives) {
  WriteSegment(folder_ / "a", Pictures({1, 2, 3}));
  WriteSegment(folder_ / "b", Pictures({4}));
  WriteSegment(folder_ / "c", Pictures({5, 7}));
  const std::uint32_t checksum =
      MergeSegments(folder_ / "merged", {folder_ / "a", folder_ / "b", folder_ / "c"},
                    [](const std::string& digest) { return digest != Sha256("2"); });
  EXPECT_EQ(checksum, WriteSegment(folder_ / "direct", Pictures({1, 3, 4, 5, 7})));
  EXPECT_TRUE(ReadFile(folder_ / "merged") == ReadFile(folder_ / "direct"));
  const Segment merged(folder_ / "merged");
  EXPECT_EQ(merged.Checksum(), checksum);
  EXPECT_EQ(merged.DescriptionAt(3).panels.at(0).box.width, 5);
}

TEST_F(Store, ACutSegmentIsRefused) {
  WriteSegment(folder_ / "a", Pictures({1}));
  const std::string whole = ReadFile(folder_ / "a");
  for (const std::string& cut :
       {std::string(), whole.substr(0, 20), whole.substr(1), whole.substr(0, whole.size() - 1)}) {
    Put("cut", cut);
    EXPECT_THROW(Segment(folder_ / "cut"), FileError);
  }
}

TEST(Pixels, EveryKindComesBackExactly) {
  for (const int depth : {CV_8U, CV_16U, CV_32F}) {
    for (const int channels : {1, 3, 4}) {
      cv::Mat pixels(21, 37, CV_MAKETYPE(depth, channels));
      cv::RNG(1).fill(pixels, cv::RNG::UNIFORM, 0, depth == CV_8U ? 256 : 60000);
      EXPECT_EQ(PixelDigest(UnpackPixels(PackPixels({.pixels = pixels, .format = "tiff"}), "")),
                PixelDigest(pixels));
    }
  }
}

}  // namespace

}  // namespace copymove
