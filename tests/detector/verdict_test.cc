// The fitted models, and the reasons that are given for their evidence.
#include <gmock/gmock.h>

#include <fstream>
#include <iterator>
#include <sstream>

#include "detector/layout/layout.h"
#include "detector/verdict/reasons.h"
#include "tests/support/grown.h"

namespace copymove {
namespace {

struct Sample {
  double evidence;  // As the fit's own model gives it.
  Measurements measurements;
};

std::vector<Sample> SamplesOf(const std::string& model) {
  std::ifstream file(COPYMOVE_FIXTURES "/../../detector/fit/manifests/" + model + ".samples");
  std::string line;
  std::getline(file, line);
  std::istringstream head(line);
  const std::vector<std::string> names{std::istream_iterator<std::string>(head), {}};
  std::vector<Sample> samples;
  for (Sample sample; file >> sample.evidence; samples.push_back(std::exchange(sample, {}))) {
    for (const std::string& name : names) {
      float value = 0;
      file >> value;
      sample.measurements.Add(name, value);
    }
  }
  return samples;
}

Measurements With(const Measurements& measurements, std::string_view changed, double by) {
  Measurements other;
  for (const auto& [name, value] : measurements.entries())
    other.Add(name, value + (name == changed ? by : 0));
  return other;
}

TEST(Models, GiveTheEvidenceThatTheFitDid) {
  for (const auto& [name, model] : {std::pair("verdict", &kPhotoModel), {"blots", &kBlotModel}}) {
    const std::vector<Sample> samples = SamplesOf(name);
    ASSERT_GT(samples.size(), 50U) << name;
    for (const Sample& sample : samples)
      EXPECT_NEAR(Predict(*model, sample.measurements).evidence,
                  std::min(sample.evidence, kMostEvidence), 0.005)
          << name;
  }
}

TEST(Models, NeverGiveLessForCloserAgreementMoreDetailOrALargerArea) {
  const auto check = [](const char* name, const Model& model,
                        const std::map<std::string, double>& steps) {
    for (const Sample& sample : SamplesOf(name)) {
      const double before = Predict(model, sample.measurements).evidence;
      for (const auto& [changed, by] : steps)
        EXPECT_GE(Predict(model, With(sample.measurements, changed, by)).evidence, before - 1e-3)
            << changed;
    }
  };
  check("verdict", kPhotoModel,
        {{"fine.mismatch", -1},
         {"detail.mismatch", -9},
         {"detail.energy", 1},
         {"extent.area", 3},
         {"extent.share", 3},
         {"outline.correlation", -0.5}});
  check("blots", kBlotModel, {{"bands.mismatch", -1}, {"outline.energy", 1}, {"lanes.count", 1}});
}

TEST(Reasons, AreFewAndNeverAgainstTheirOwnMeasurement) {
  std::map<std::string, int> said;
  for (const auto& [evidence, m] : SamplesOf("verdict")) {
    const auto correlation = [&m = m](const char* name) { return 1 - std::exp(m[name]); };
    const std::map<std::string, bool> may_be_said = {
        {"For a copy: the grain is the same", correlation("fine.mismatch") > 0.7},
        {"Against a copy: the grain differs", correlation("fine.mismatch") < 0.7},
        {"For a copy: the agreement ends abruptly", m["outline.correlation"] < 0.35},
        {"Against a copy: the surroundings are alike", m["outline.correlation"] > 0.35},
        {"For a copy: the agreement extends", m["extent.area"] > std::log(2000)},
        {"Against a copy: the region is small", m["extent.area"] < std::log(2000)}};
    const std::vector<std::string> reasons = Reasons(Predict(kPhotoModel, m), m);
    EXPECT_THAT(reasons.size(), testing::AllOf(testing::Ge(1U), testing::Le(4U)));
    for (const std::string& reason : reasons) {
      for (const auto& [start, is_true] : may_be_said) {
        if (!reason.starts_with(start)) continue;
        ++said[start];
        EXPECT_TRUE(is_true) << reason;
      }
    }
  }
  EXPECT_GE(said.size(), 4U);
}

TEST(Reasons, SayNothingAgainstAnExactCopy) {
  const Scene scene = MakeScene(Forgery(Photo({384, 288})).Add({}).image, {}, false);
  const Measurements exact = Measure(GrownPaste({}, scene, scene));
  EXPECT_THAT(Reasons(Predict(kPhotoModel, exact), exact),
              testing::Each(testing::StartsWith("For a copy")));
}

}  // namespace
}  // namespace copymove
