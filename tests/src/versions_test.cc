// Each stored stage gives what it gave when its version was set. Its output is held against a table
// in tests/fixtures/stages, within what another processor or another release of a library changes.
#include <gtest/gtest.h>

#include <opencv2/imgproc.hpp>

#include "detector/compare/compare.h"
#include "detector/layout/layout.h"
#include "detector/policy/policy.h"
#include "detector/settings.h"
#include "src/base/files.h"
#include "src/store/descriptions.h"
#include "tests/support/simd.h"

namespace copymove {
namespace {

const fs::path kStages = fs::path(COPYMOVE_FIXTURES) / "stages";
constexpr std::array kFigures = {"photos.png", "blots.png", "traces.png", "dots.png"};

// Lists of rows, by name. A list's numbers may be off by its tolerance, and one row in fifty more.
class StageOutput {
 public:
  void Add(const std::string& list, double tolerance, const Json& row) {
    lists_[list].push_back(row);
    tolerances_[list] = tolerance;
  }

  void ExpectAsStored(const std::string& name) const {
    if (!fs::exists(kStages / name)) {
      WriteFile(name, Text());
      FAIL() << "A new version needs a table: move " << fs::absolute(name) << " to " << kStages;
    }
    const Json stored = Json::parse(ReadFile(kStages / name));
    EXPECT_EQ(stored.size(), lists_.size()) << kAdvice;
    for (const auto& [list, rows] : lists_.items()) {
      const Json before = stored.value(list, Json::array());
      const double tolerance = tolerances_.at(list);
      EXPECT_LE(std::max(Lacking(rows, before, tolerance), Lacking(before, rows, tolerance)),
                before.size() / 50)
          << list << " has changed. " << kAdvice;
    }
  }

 private:
  static constexpr const char* kAdvice = "Raise the stage's version in detector/versions.h.";

  static std::size_t Lacking(const Json& rows, const Json& among, double tolerance) {
    const auto is_near = [&](const Json& one, const Json& other) {
      return one.is_number() && other.is_number()
                 ? std::abs(one.get<double>() - other.get<double>()) <= tolerance
                 : one == other;
    };
    return std::count_if(rows.begin(), rows.end(), [&](const Json& row) {
      return std::none_of(among.begin(), among.end(), [&](const Json& other) {
        return std::equal(row.begin(), row.end(), other.begin(), other.end(), is_near);
      });
    });
  }

  [[nodiscard]] std::string Text() const {
    std::string text;
    for (const auto& [list, rows] : lists_.items())
      text += (text.empty() ? "{" : ",\n") + Json(list).dump() + ": " + rows.dump();
    return text + "}\n";
  }

  Json lists_;
  std::map<std::string, double> tolerances_;
};

double Hundredths(double value) { return std::round(100 * value) / 100; }

Json RowOf(const cv::Rect& box, const Json& more) {
  return Json::array({box.x, box.y, box.width, box.height, more});
}

// The means of its parts.
Json Thumbnail(const cv::Mat& pixels) {
  cv::Mat small;
  cv::resize(pixels, small, {6, 4}, 0, 0, cv::INTER_AREA);
  return std::vector<int>(small.reshape(1, 1));
}

// A mean to which each value adds by its place.
template <class Values>
double WeightedMean(const Values& values, int period) {
  double sum = 0;
  int place = 0;
  for (const auto value : values) sum += value * (place++ % period + 1.0);
  return Hundredths(sum / place / period);
}

DescribedPicture DescribedFigure(const cv::Mat& pixels) {
  return Describe(MakeScene(pixels, {}, false), Keypoints::kWith);
}

TEST(StageVersion, OfReading) {
  StageOutput output;
  for (const std::string name : {"../paper/paper.pdf", "bundle.zip"}) {
    const auto take = [&](const Picture& picture) {
      Json origin = Stored(PictureInfo{.origin = picture.origin, .format = picture.format});
      output.Add(name + " places", 1, origin["recipe"]);
      origin.erase("recipe");
      output.Add(name + " pictures", 0, {origin, picture.pixels.cols, picture.pixels.rows});
      output.Add(name + " pixels", 3, Thumbnail(picture.pixels));
      if (picture.format == "png" || picture.format == "tiff")
        output.Add(name + " digests", 0, Json::array({PixelDigest(picture.pixels)}));
      for (const cv::Rect& piece : picture.pieces) output.Add(name + " parts", 1, RowOf(piece, ""));
      for (const FigureWord& word : picture.markup.words) {
        if (word.text.size() == 1) output.Add(name + " parts", 3, RowOf(word.box, word.text));
      }
    };
    const Ledger rest = ForEachPicture(ReadInput(name, kStages / name), {}, take);
    output.Add(name + " rest", 0,
               {rest.warnings.size(), rest.error, rest.set_aside.size(), rest.skipped.size()});
  }
  output.ExpectAsStored("reading-" + std::to_string(kReadingVersion) + ".json");
}

TEST(StageVersion, OfDescription) {
  OnEveryTarget([] {
    StageOutput output;
    for (const std::string name : kFigures) {
      const auto description = DescribedFigure(ReadImage(kStages / name).pixels).description;
      for (const Panel& panel : description->panels)
        output.Add(name + " panels", 0,
                   RowOf(panel.box, std::to_string(static_cast<int>(panel.kind))));
      for (const Keypoint& k : description->keypoints)
        output.Add(name + " keypoints", 0.1,
                   {Hundredths(k.x), Hundredths(k.y), Hundredths(k.size),
                    Hundredths(std::sin(k.angle)), WeightedMean(k.descriptor, 7)});
      for (const Strip& strip : description->strips) {
        output.Add(name + " strips", 0, RowOf(strip.box, strip.light_bands));
        output.Add(name + " bands", 1, Thumbnail(strip.pixels));
      }
      for (const Trace& trace : description->plots.traces)
        output.Add(name + " traces", 0.02,
                   {trace.left, trace.level.size(), Hundredths(trace.size), Hundredths(trace.reach),
                    WeightedMean(trace.level, 7), WeightedMean(trace.noise, 3)});
      for (const cv::Point2f& dot : description->plots.dots)
        output.Add(name + " dots", 0.05, {Hundredths(dot.x), Hundredths(dot.y)});
    }
    output.ExpectAsStored("description-" + std::to_string(kDescriptionVersion) + ".json");
  });
}

// Of a made-up description, so that it does not depend on the stage before.
TEST(StageVersion, OfPostings) {
  cv::RNG random(1);
  Description description{.keypoints = std::vector<Keypoint>(100)};
  for (Keypoint& k : description.keypoints) {
    k = {random.uniform(0.F, 400.F), random.uniform(0.F, 300.F), random.uniform(-9.F, 9.F),
         random.uniform(0.F, 6.F)};
    for (std::uint8_t& value : k.descriptor) value = random.uniform(0, 140);
  }
  const cv::Rect box(104, 8, 256, 36);
  description.strips = {
      {box, ReadImage(kStages / "blots.png").pixels(box + cv::Point(0, 10)).clone()}};
  Trace& trace = description.plots.traces.emplace_back(Trace{0, 3, 2, std::vector<float>(500)});
  for (int x = 0; x < 500; ++x) trace.noise.push_back(random.uniform(-2.F, 2.F));
  for (int i = 0; i < 100; ++i)
    description.plots.dots.push_back({random.uniform(0.F, 300.F), random.uniform(0.F, 300.F)});
  StageOutput output;
  for (const Posting& posting : PostingsOf(description, 0))
    output.Add("kind " + std::to_string(posting.key >> 30), 0,
               {posting.key, posting.place, WeightedMean(posting.code, 16)});
  output.ExpectAsStored("postings-" + std::to_string(kPostingsVersion) + ".json");
}

// Within each figure, and against a resized part of it, as an index proposes that.
TEST(StageVersion, OfComparison) {
  // Rounding can tip a tree of the models, so every machine takes the plainest kernels.
  hwy::SetSupportedTargetsForTest(HWY_STATIC_TARGET);
  const Options settings = ResolveSettings({.min_evidence = 0});
  StageOutput output;
  const auto add = [&](const std::string& name, const CandidatePair& pair) {
    Stages stages(settings);
    const Findings findings = FindShared(pair, settings, stages);
    ASSERT_FALSE(findings.copies.empty()) << name;
    for (const Clone& clone : findings.copies) {
      output.Add(name + " a", 2, RowOf(clone.a.box, clone.expected));
      output.Add(name + " b", 2, RowOf(clone.b.box, clone.mirrored));
      output.Add(name + " evidence", 0.1, Json::array({Hundredths(clone.evidence.value_or(0))}));
    }
  };
  for (const std::string name : kFigures) {
    const cv::Mat pixels = ReadImage(kStages / name).pixels;
    const DescribedPicture figure = DescribedFigure(pixels);
    add(name + " within", {figure, figure});
    cv::Mat smaller;
    cv::resize(pixels, smaller, {}, 0.9, 0.9, cv::INTER_AREA);
    const DescribedPicture later = DescribedFigure(smaller);
    const PostingsInMemory index(PostingsOf(*figure.description, 0));
    const Shortlist found = LookUp(*later.description, {{{&index, 1, true}}});
    add(name + " across", {figure, later, found.candidates.at(0).votes});
  }
  hwy::SetSupportedTargetsForTest(0);
  output.ExpectAsStored("comparison-" + std::to_string(kComparisonVersion) + ".json");
}

}  // namespace
}  // namespace copymove
