#include <gmock/gmock.h>

#include "src/batch/manifest.h"
#include "src/batch/totals.h"
#include "src/dataset/layouts.h"

namespace copymove {
namespace {

using testing::ElementsAre;
using testing::UnorderedElementsAre;

// Each image as "image", "image=truth" or "image=original".
std::vector<std::string> Pairing(const std::vector<fs::path>& files) {
  Inventory inventory;
  PairByLayout(
      files, [](const fs::path&) { return true; }, inventory);
  EXPECT_EQ(inventory.entries.size() + inventory.skipped.size(), files.size());
  std::vector<std::string> pairs;
  for (const Entry& entry : inventory.entries) {
    const std::string without = entry.original ? "=original" : "";
    pairs.push_back(entry.image.string() + (entry.truth ? "=" + entry.truth->string() : without));
  }
  return pairs;
}

TEST(Layouts, PairFausBaseSet) {
  EXPECT_THAT(
      Pairing({"red_tower.png", "red_tower_copy.png", "red_tower_gt.png", "red_tower_1.png",
               "red_tower_1_alpha.png", "red_tower_1_trim.png", "red_tower_1_trim_alpha.png",
               "red_tower_gt_1.png"}),
      UnorderedElementsAre("red_tower.png=original", "red_tower_copy.png=red_tower_gt.png"));
}

TEST(Layouts, PairAllSetsInOneFolder) {
  EXPECT_THAT(
      Pairing({"a_gcs500_copy_rb5.png", "a_gcs500_gt_rb5.png", "b.png", "b_gt.png", "001_F.png",
               "001_F_JC9.jpg", "001_O.png", "001_B.png", "001_M.png", "002_F.png", "002_M.png",
               "im1_t.bmp", "im1_t_mask.bmp"}),
      UnorderedElementsAre("a_gcs500_copy_rb5.png=a_gcs500_gt_rb5.png", "b.png=b_gt.png",
                           "001_F.png=001_B.png", "001_F_JC9.jpg=001_B.png", "001_O.png=original",
                           "002_F.png=002_M.png", "im1_t.bmp=im1_t_mask.bmp"));
}

TEST(Layouts, AnalyseWhatOnlyLooksLikeAMaskOrASnippet) {
  EXPECT_THAT(Pairing({"face_mask.jpg", "mustang_gt.jpg", "007_M.png", "scan_1.png",
                       "scan_2_alpha.png", "id_F.png", "id_B.png"}),
              UnorderedElementsAre("face_mask.jpg", "mustang_gt.jpg", "007_M.png", "scan_1.png",
                                   "scan_2_alpha.png", "id_F.png", "id_B.png"));
}

TEST(Layouts, ReadAttacksFromNames) {
  EXPECT_THAT(AttacksOf("1/cat_gcs500_copy_rb5.png"),
              ElementsAre(Attack{"resize (gcs)", 500}, Attack{"pastes", 5}));
  EXPECT_THAT(AttacksOf("TP_C01_039_copy_r45.png"), ElementsAre(Attack{"rotation", 45}));
  EXPECT_THAT(AttacksOf("galaxy_s10.png"), ElementsAre());
}

TEST(Score, LeavesTheRimOut) {
  const cv::Mat1b truth({255, 255, 255, 255, 128, 128, 0, 0});
  const Score score = ScoreMask(cv::Mat1b({255, 255, 0, 0, 255, 0, 255, 0}), truth);
  EXPECT_DOUBLE_EQ(score.precision, 2.0 / 3);
  EXPECT_DOUBLE_EQ(score.recall, 0.5);
  EXPECT_DOUBLE_EQ(score.f_measure, 4.0 / 7);
  EXPECT_EQ(ScoreMask(cv::Mat1b::zeros(8, 1), truth).f_measure, 0);
  EXPECT_FALSE(ScoreMask(truth, cv::Mat1b::zeros(8, 1)).forged);
}

TEST(Totals, AverageOverForgedImagesAndCountFalseAlarms) {
  Totals totals;
  EXPECT_FALSE(totals.PixelF());
  totals.Add({.clones = 1, .score = Score{1, 0.5, 0.8, true}, .forged = true});
  totals.Add({.score = Score{0, 0, 0, true}, .forged = true});
  totals.Add({.clones = 2, .forged = false});
  for (int i = 0; i < 3; ++i) totals.Add({.score = Score{1, 1, 1, false}, .forged = false});
  totals.Add({.clones = 1});
  totals.Add({.error = "bad"});
  EXPECT_EQ(totals.PixelF(), 0.4);
  EXPECT_EQ(totals.ImagePrecision(), 0.5);
  EXPECT_EQ(totals.ImageRecall(), 0.5);
  EXPECT_EQ(totals.FalseAlarmRate(), 0.25);
  EXPECT_EQ(std::tuple(totals.images, totals.flagged, totals.errors), std::tuple(8, 3, 1));
}

TEST(Shard, SharesAreDisjointEvenAndFixed) {
  std::array<int, 4> sizes{};
  for (int i = 0; i < 1000; ++i) {
    for (int index = 0; index < 4; ++index)
      sizes[index] += Shard{index, 4}.Holds(std::to_string(i) + ".jpg") ? 1 : 0;
  }
  EXPECT_EQ(sizes[0] + sizes[1] + sizes[2] + sizes[3], 1000);
  EXPECT_THAT(sizes, testing::Each(testing::Gt(200)));
  // The SHA-256 of "abc" starts ba7816bf8f01cfe.
  EXPECT_TRUE((Shard{0xE, 16}.Holds("abc")));
}

}  // namespace
}  // namespace copymove
