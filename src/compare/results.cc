// The outcome of a race as a table, as JSON and as pictures.
#include <opencv2/imgproc.hpp>

#include "src/analysis/names.h"
#include "src/base/json.h"
#include "src/base/text.h"
#include "src/compare/race.h"
#include "src/reading/codecs/encoders.h"
#include "src/report/charts.h"
#include "src/report/pictures.h"

namespace copymove {
namespace {

// For the times between the load and the total.
const std::vector<std::string> kStages = {"Feature extraction", "Initialisation", "PatchMatch",
                                          "Post-processing"};

// The paper leaves loading out.
double OfAnalysis(const StageTimes& times) { return times.back() - times.front(); }

std::string Padded(const std::string& text, std::size_t width) {
  return std::string(width - std::min(width, text.size()), ' ') + text;
}

}  // namespace

std::vector<std::string> RaceTable(const Arms& arms) {
  constexpr std::size_t kNameWidth = 20;
  constexpr std::size_t kShareWidth = 9;
  std::vector<std::string> lines;
  const auto add = [&](std::string line, const auto& value, const auto& share) {
    line.resize(kNameWidth, ' ');
    for (const Arm& arm : arms) line += Padded(value(arm), 11) + Padded(share(arm), kShareWidth);
    lines.push_back(line.substr(0, line.find_last_not_of(' ') + 1));
  };
  const auto none = [](const Arm&) { return ""; };
  add(
      "CPU seconds", [&](const Arm& arm) { return &arm == arms.data() ? "Random" : "ANN"; }, none);
  for (std::size_t stage = 1; stage <= kStages.size(); ++stage) {
    add(
        kStages[stage - 1], [&](const Arm& arm) { return Fixed(arm.cpu[stage], 3); },
        [&](const Arm& arm) {
          return Fixed(100 * arm.cpu[stage] / OfAnalysis(arm.cpu), 1) + " %";
        });
  }
  add(
      "Total CPU time", [](const Arm& arm) { return Fixed(OfAnalysis(arm.cpu), 3); }, none);
  add(
      "Total wall time", [](const Arm& arm) { return Fixed(OfAnalysis(arm.wall), 3); }, none);
  if (arms[0].f_measure)
    add(
        "F-measure", [](const Arm& arm) { return Fixed(arm.f_measure.value_or(0), 3); }, none);
  lines.push_back("ANN initialisation cuts the CPU time by " +
                  Fixed(100 - 100 * OfAnalysis(arms[1].cpu) / OfAnalysis(arms[0].cpu), 1) +
                  " %. Loading, " + Fixed(arms[0].cpu[0], 3) + " s for either, is left out.");
  return lines;
}

std::string RaceJson(const Arms& arms) {
  Json json;
  for (std::size_t i = 0; i < arms.size(); ++i) {
    Json& arm = json[std::string(NameOf(kInitializationNames, kArms[i]))];
    for (std::size_t key = 0; key < kTimeKeys.size(); ++key) {
      arm["cpu_seconds"][kTimeKeys[key]] = arms[i].cpu[key];
      arm["wall_seconds"][kTimeKeys[key]] = arms[i].wall[key];
    }
    if (const auto f = arms[i].f_measure) arm["f_measure"] = *f;
  }
  return JsonText(json);
}

std::string RaceSvg(const Arms& arms) {
  const auto stages = [](const Arm& arm) {
    return std::vector(arm.cpu.begin() + 1, arm.cpu.end() - 1);
  };
  return StackedBarsSvg("CPU time for an image, by initialisation", kStages,
                        {{"Random", stages(arms[0])}, {"ANN", stages(arms[1])}});
}

std::string RaceMasksPng(const Heat& heat, const cv::Mat1b& truth) {
  const cv::Size size = heat.masks[0].size();
  const int unit = std::max(4, size.width / 100);
  const cv::Scalar frame(kScoreColours.size());
  const cv::Scalar white = frame + cv::Scalar(1);
  cv::Mat1b picture(size.height + 6 * unit, 2 * size.width + unit,
                    static_cast<std::uint8_t>(frame[0]));
  for (int arm = 0; arm < 2; ++arm) {
    const cv::Rect panel({arm * (size.width + unit), 6 * unit}, size);
    const cv::Mat1b& mask = heat.masks[arm];
    (truth.empty() ? cv::Mat1b(mask & white) : ScoreLabels(mask, truth)).copyTo(picture(panel));
    cv::putText(picture, arm == 0 ? "Random" : "ANN", {panel.x + unit, 9 * unit / 2},
                cv::FONT_HERSHEY_SIMPLEX, 0.14 * unit, white, 1 + unit / 5);
  }
  std::vector<cv::Vec3b> palette(kScoreColours.begin(), kScoreColours.end());
  palette.insert(palette.end(), {{80, 80, 80}, {255, 255, 255}});
  return EncodeMaskPng(picture, palette);
}

}  // namespace copymove
