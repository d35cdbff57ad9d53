#include "src/report/record.h"

#include <hwy/targets.h>

#include <algorithm>
#include <cmath>

#include "detector/digests.h"
#include "src/analysis/names.h"
#include "src/analysis/settings.h"
#include "src/base/text.h"

namespace copymove {
namespace {

double Rounded(double value, int decimals) {
  const double unit = std::pow(10, decimals);
  return std::round(value * unit) / unit + 0.0;  // The sum turns -0 into 0.
}

Json RegionRecord(const Region& region) {
  return {{"box", BoxRecord(region.box)}, {"area", region.area}};
}

// The instruction set that the kernels dispatch to: the best one supported.
std::string SimdName() {
  const std::int64_t targets = hwy::SupportedTargets() & HWY_TARGETS;
  const std::string name = hwy::TargetName(targets & -targets);
  return name.starts_with("AVX3") ? "AVX-512" : name;
}

}  // namespace

Json PairRecord(const Clone& clone) {
  const auto row = [&](int r) {
    return Json{Rounded(clone.affine(r, 0), 8), Rounded(clone.affine(r, 1), 8),
                Rounded(clone.affine(r, 2), 4)};
  };
  Json pair = {{"group", clone.group},
               {"a", RegionRecord(clone.a)},
               {"b", RegionRecord(clone.b)},
               {"affine", {row(0), row(1)}},
               {"rotation_degrees", Rounded(clone.rotation_degrees, 2)},
               {"scale", Rounded(clone.scale, 4)},
               {"scale_x", Rounded(clone.scale_x, 4)},
               {"scale_y", Rounded(clone.scale_y, 4)},
               {"mirrored", clone.mirrored},
               {"inverted", clone.inverted},
               {"similarity", Rounded(clone.similarity, 4)}};
  if (clone.evidence) {
    // Rounded down, so that a look-alike never reads as reaching the threshold.
    pair["evidence"] = Rounded(std::floor(*clone.evidence * 100 + 1e-6) / 100, 2);
    pair["reasons"] = clone.reasons;
  }
  if (!clone.expected.empty()) pair["expected"] = clone.expected;
  return pair;
}

Json PairsRecord(const std::vector<Clone>& clones) {
  Json list = Json::array();
  for (const Clone& clone : clones) list.push_back(PairRecord(clone));
  return list;
}

Clone PairOf(const Json& pair) {
  const auto region = [](const Json& side) {
    return Region{BoxOf(side.at("box")), side.at("area")};
  };
  Clone clone{
      pair.at("group"), region(pair.at("a")), region(pair.at("b")), {}, pair.at("rotation_degrees"),
      pair.at("scale"), pair.at("mirrored"),  pair.at("similarity")};
  for (int i = 0; i < 6; ++i) clone.affine.val[i] = pair.at("affine").at(i / 3).at(i % 3);
  if (pair.contains("evidence")) clone.evidence = pair["evidence"].get<double>();
  clone.reasons = pair.value("reasons", std::vector<std::string>());
  clone.scale_x = pair.value("scale_x", clone.scale);
  clone.scale_y = pair.value("scale_y", clone.scale);
  clone.inverted = pair.value("inverted", false);
  clone.expected = pair.value("expected", "");
  return clone;
}

Json PanelsRecord(const std::vector<Panel>& panels) {
  Json list = Json::array();
  for (const Panel& panel : panels) {
    list.push_back({{"box", BoxRecord(panel.box)}, {"kind", NameOf(kPanelKindNames, panel.kind)}});
    if (!panel.label.empty()) list.back()["label"] = panel.label;
  }
  return list;
}

std::vector<Panel> ReadPanels(const Json& list) {
  std::vector<Panel> panels;
  for (const Json& panel : list)
    panels.push_back({BoxOf(panel.at("box")),
                      Named(kPanelKindNames, "a panel's kind", panel.at("kind")),
                      panel.value("label", "")});
  return panels;
}

Json ToolRecord(int threads) {
  return {{"version", COPYMOVE_VERSION},
          {"method", kDigests.method},
          {"simd", SimdName()},
          {"threads", threads}};
}

std::string ProgramText() {
  return "copymove " COPYMOVE_VERSION ", method " + std::string(kDigests.method) + " (" +
         SimdName() + ")";
}

Json Record(const Analysis& analysis) {
  const Image& image = analysis.image;
  const Result& result = analysis.result;
  Json record = {{"schema", kSchema},
                 {"tool", ToolRecord(analysis.request.threads)},
                 {"input",
                  {{"path", image.path},
                   {"sha256", image.sha256},
                   {"bytes", image.file_size},
                   {"format", image.format},
                   {"width", image.pixels.cols},
                   {"height", image.pixels.rows},
                   {"page", image.page},
                   {"pages", image.pages}}},
                 {"settings", SettingsRecord(analysis.request, result.settings)},
                 {"panels", PanelsRecord(result.panels)},
                 {"clones", PairsRecord(result.clones)},
                 {"look_alikes", PairsRecord(result.look_alikes)}};
  if (!image.development.empty()) record["input"]["development"] = image.development;
  Json claims = image.claims.words;
  if (!image.claims.location.empty()) claims["location"] = image.claims.location;
  if (!image.claims.thumbnail.empty())
    claims["thumbnail"] = DataUrl("image/jpeg", image.claims.thumbnail);
  if (!claims.empty()) record["input"]["claims"] = claims;
  if (const std::optional<Score>& score = analysis.score) {
    record["score"] = {{"precision", Rounded(score->precision, 6)},
                       {"recall", Rounded(score->recall, 6)},
                       {"f_measure", Rounded(score->f_measure, 6)},
                       {"truth", OrNull(analysis.truth_path)},
                       {"truth_is_empty", !score->forged}};
  }
  const StageSeconds& seconds = result.wall_seconds;
  record["seconds"] = {{"load", Rounded(analysis.load.wall, 6)},
                       {"features", Rounded(seconds.features, 6)},
                       {"initialization", Rounded(seconds.initialization, 6)},
                       {"patchmatch", Rounded(seconds.patchmatch, 6)},
                       {"postprocessing", Rounded(seconds.postprocessing, 6)},
                       {"total", Rounded(analysis.TotalSeconds(), 6)},
                       {"layout", Rounded(seconds.layout, 6)},
                       {"keypoints", Rounded(seconds.keypoints, 6)},
                       {"growth", Rounded(seconds.growth, 6)},
                       {"blots_and_plots", Rounded(seconds.blots_and_plots, 6)},
                       {"verdict", Rounded(seconds.verdict, 6)}};
  record["warnings"] = analysis.Warnings();
  return record;
}

std::string PathWord(const fs::path& path) {
  return ShellWord((path.string().starts_with('-') ? "./" : "") + path.string());
}

std::string OptionWords(const Json& settings) {
  std::string words;
  for (const auto& [key, value] : settings.items()) {
    if (value.is_null()) continue;
    if (value.is_boolean()) {
      words += " --" + key;
      continue;
    }
    if (key == "ignore_boxes") {
      for (const Json& box : value)
        words += " --ignore-box " + box.dump().substr(1, box.dump().size() - 2);
      continue;
    }
    words += (key.size() == 1 ? " -" : " --") + Replace(key, '_', "-") + " " +
             (value.is_string() ? PathWord(value.get<std::string>()) : value.dump());
  }
  return words;
}

std::string RepeatCommand(const Analysis& analysis) {
  return "copymove detect " + PathWord(analysis.image.path) +
         OptionWords(SettingsRecord(analysis.request, analysis.result.settings)) +
         (analysis.truth_path ? " --truth " + PathWord(*analysis.truth_path) : "");
}

}  // namespace copymove
