#include "src/report/record.h"

#include <hwy/targets.h>

#include <algorithm>
#include <cmath>

#include "src/io/text.h"
#include "src/names.h"

namespace copymove {
namespace {

double Rounded(double value, int decimals) {
  const double unit = std::pow(10, decimals);
  return std::round(value * unit) / unit + 0.0;  // The sum turns -0 into 0.
}

Json RegionRecord(const Region& region) {
  const cv::Rect& box = region.box;
  return {{"box", {box.x, box.y, box.width, box.height}}, {"area", region.area}};
}

Json PairsRecord(const std::vector<Clone>& clones) {
  Json list = Json::array();
  for (const Clone& clone : clones) {
    const auto row = [&](int r) {
      return Json{Rounded(clone.affine(r, 0), 8), Rounded(clone.affine(r, 1), 8),
                  Rounded(clone.affine(r, 2), 4)};
    };
    list.push_back({{"group", clone.group},
                    {"a", RegionRecord(clone.a)},
                    {"b", RegionRecord(clone.b)},
                    {"affine", {row(0), row(1)}},
                    {"rotation_degrees", Rounded(clone.rotation_degrees, 2)},
                    {"scale", Rounded(clone.scale, 4)},
                    {"mirrored", clone.mirrored},
                    {"similarity", Rounded(clone.similarity, 4)}});
  }
  return list;
}

// The instruction set that the kernels dispatch to: the best one supported.
std::string SimdName() {
  const std::int64_t targets = hwy::SupportedTargets() & HWY_TARGETS;
  const std::string name = hwy::TargetName(targets & -targets);
  return name.starts_with("AVX3") ? "AVX-512" : name;
}

// So that no name is taken for an option.
std::string PathWord(const fs::path& path) {
  return ShellWord((path.string().starts_with('-') ? "./" : "") + path.string());
}

}  // namespace

Json SettingsRecord(const Request& request, const Options& used) {
  return {{"preset", NameOf(kPresetNames, used.preset)},
          {"init", NameOf(kInitializationNames, used.initialization)},
          {"features", NameOf(kFeatureNames, used.features)},
          {"G", used.components},
          {"R", used.bases},
          {"C", used.cones},
          {"subsample", used.subsample},
          {"iterations", OrNull(used.iterations)},
          {"min_area", OrNull(used.min_area)},
          {"min_distance", OrNull(used.min_distance)},
          {"ignore", OrNull(request.ignore)},
          {"max_pixels", request.read.max_pixels},
          {"page", request.read.page},
          {"seed", used.seed}};
}

Json Record(const Analysis& analysis) {
  const Image& image = analysis.image;
  const Result& result = analysis.result;
  Json record = {{"schema", kSchema},
                 {"tool",
                  {{"version", COPYMOVE_VERSION},
                   {"simd", SimdName()},
                   {"threads", analysis.request.threads}}},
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
                 {"clones", PairsRecord(result.clones)},
                 {"look_alikes", PairsRecord(result.look_alikes)}};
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
                       {"total", Rounded(analysis.TotalSeconds(), 6)}};
  record["warnings"] = analysis.Warnings();
  return record;
}

std::string RepeatCommand(const Analysis& analysis) {
  std::string command = "copymove detect " + PathWord(analysis.image.path);
  const Json settings = SettingsRecord(analysis.request, analysis.result.settings);
  for (const auto& [key, value] : settings.items()) {
    if (value.is_null()) continue;
    std::string option = (key.size() == 1 ? " -" : " --") + key;
    std::ranges::replace(option, '_', '-');
    command +=
        option + " " + (value.is_string() ? PathWord(value.get<std::string>()) : value.dump());
  }
  if (analysis.truth_path) command += " --truth " + PathWord(*analysis.truth_path);
  return command;
}

std::string JsonText(const Json& json) {
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

Json ParseStored(const std::string& text) {
  Json json = Json::parse(text);
  if (json.at("schema") != kSchema) {
    throw std::runtime_error("it has schema " + json["schema"].dump() + ", from a later release");
  }
  return json;
}

std::string JsonForScript(const Json& json) {
  return Replace(json.dump(-1, ' ', false, Json::error_handler_t::replace), '<', "\\u003c");
}

}  // namespace copymove
