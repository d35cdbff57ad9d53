// Made pictures still measure as they did when the models were fitted. See detector/fit/probes.py.
#include <gtest/gtest.h>

#include <fstream>
#include <functional>
#include <map>

#include "detector/blots/strip_search.h"
#include "detector/blots/strips.h"
#include "detector/growth/dense_method.h"
#include "detector/layout/drawing.h"
#include "detector/layout/layout.h"
#include "detector/settings.h"
#include "detector/verdict/bands.h"
#include "src/reading/image_reader.h"
#include "tests/support/simd.h"

namespace copymove {
namespace {

using Means = std::map<std::string, double>;

template <class Pair>
Means MeansOver(const std::vector<Pair>& pairs) {
  Means means;
  for (const Pair& pair : pairs) {
    const Measurements measurements = Measure(pair);
    for (const auto& [name, value] : measurements.entries())
      means[name] += value / static_cast<double>(pairs.size());
  }
  return means;
}

using Measurer = std::function<Means(const Scene&)>;

void ExpectAsProbed(const std::string& model, const Measurer& measure) {
  // Another build may grow a pair a little differently.
  constexpr double kOfSpread = 0.1;
  constexpr double kRounding = 0.01;
  const std::string root = COPYMOVE_FIXTURES "/../../";
  std::ifstream probes(root + "detector/fit/manifests/" + model + ".probes");
  std::map<std::string, Means> unchecked;
  std::string file;
  std::string name;
  for (double mean = 0, spread = 0; probes >> file >> name >> mean >> spread;) {
    if (!unchecked.contains(file))
      unchecked[file] = measure(MakeScene(ReadImage(root + file).pixels, {}, false));
    EXPECT_NEAR(unchecked[file][name], mean, kRounding + kOfSpread * spread)
        << name << " of " << file << " has drifted: fit " << model << " again.";
    unchecked[file].erase(name);
  }
  ASSERT_FALSE(unchecked.empty());
  for (const auto& [picture, rest] : unchecked)
    EXPECT_EQ(rest, Means()) << "These are new since " << model << " was fitted.";
}

void ExpectAsFitted(const std::string& model, const Measurer& measure) {
  // Rounding changes which pairs are grown, so every machine takes the plainest kernels.
  hwy::SetSupportedTargetsForTest(HWY_STATIC_TARGET);
  ExpectAsProbed(model, measure);
  hwy::SetSupportedTargetsForTest(0);
}

TEST(Drift, OfThePhotoVerdict) {
  ExpectAsFitted("verdict", [](const Scene& scene) {
    const Options settings = ResolveSettings({});
    Stages stages(settings);
    return MeansOver(SearchAndGrow(scene, scene, settings, stages).pairs);
  });
}

TEST(Drift, OfTheBlotVerdict) {
  ExpectAsFitted("blots", [](const Scene& scene) {
    const std::vector<Strip> strips = CutStrips(scene);
    std::vector<const Strip*> others;
    std::vector<StripPair> pairs;
    for (const Strip& strip : strips) {
      others.push_back(&strip);
      std::ranges::move(MatchStrip(strip, others), std::back_inserter(pairs));
    }
    return MeansOver(pairs);
  });
}

TEST(Drift, OfTheLetteringModel) {
  ExpectAsFitted("drawing", [](const Scene& scene) {
    Means means;
    for (const cv::Mat1f& plane : MeasureCells(scene.layers[0].grey, scene.colour))
      means.emplace(std::to_string(means.size()), cv::mean(plane)[0]);
    return means;
  });
}

}  // namespace
}  // namespace copymove
