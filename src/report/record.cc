#include "src/report/record.h"

#include <hwy/targets.h>

#include "detector/digests.h"
#include "src/base/text.h"

namespace copymove {
namespace {

Json PairsRecord(const std::vector<Clone>& clones) {
  Json list = Json::array();
  for (const Clone& clone : clones) list.push_back(PairRecord(clone));
  return list;
}

// The instruction set that the kernels dispatch to: the best one supported.
std::string SimdName() {
  const std::int64_t targets = hwy::SupportedTargets() & HWY_TARGETS;
  const std::string name = hwy::TargetName(targets & -targets);
  return name.starts_with("AVX3") ? "AVX-512" : name;
}

}  // namespace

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
                 {"look_alikes", PairsRecord(result.look_alikes)},
                 {"edits", Json::array()}};
  for (const Edit& edit : result.edits) record["edits"].push_back(EditRecord(edit));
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
  record["searched"] = result.searched;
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
