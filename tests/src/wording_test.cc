#include "src/report/wording.h"

#include <gtest/gtest.h>

#include "src/report/record.h"

namespace copymove {
namespace {

TEST(ShortFinding, SaysThatNothingWasSearchedWhateverTheWarningsWords) {
  Analysis analysis{.image = {.pixels = cv::Mat4b(64, 64, cv::Vec4b(9, 9, 9, 0))}};
  Analyse(analysis);
  Json record = Record(analysis);
  Json earlier = record;
  earlier.erase("searched");
  earlier["warnings"] = {"no pixel was evidence: every one is transparent"};
  record["warnings"] = {"in other words"};
  for (const Json& one : {record, earlier})
    EXPECT_EQ(ShortFinding(one), "No match was found, but none of the image could be searched");
  record["searched"] = true;
  EXPECT_EQ(ShortFinding(record), "No match was found");
}

TEST(ShortFinding, SaysWhatAScreeningCouldNotCompare) {
  EXPECT_EQ(ShortFinding(Json::parse(R"({"matches": [], "errors": [], "uncompared": 2})")),
            "No match was found, but 2 pictures could not be compared");
}

TEST(ShortFinding, GivesNoAllClearForWhatWasNotSearched) {
  Json record = Json::parse(R"({"matches": [], "errors": [], "images": []})");
  EXPECT_EQ(ShortFinding(record), "Nothing was searched: no picture was read");
  record["images"] = Json::parse(R"([{"panels": [{"kind": "drawing"}]}])");
  record["set_aside"] = {Json::object()};
  EXPECT_EQ(ShortFinding(record),
            "No match was found, but 1 other picture or drawing was set aside and 1 picture had no "
            "photo, blot or plot to search");
}

}  // namespace
}  // namespace copymove
