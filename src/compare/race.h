// Random against ANN initialisation, on one image after another.
#pragma once

#include <array>
#include <optional>

#include "src/analysis/analysis.h"

namespace copymove {

// The keys of a record's "seconds", in order.
inline constexpr std::array kTimeKeys = {"load",       "features",       "initialization",
                                         "patchmatch", "postprocessing", "total"};
using StageTimes = std::array<double, kTimeKeys.size()>;

struct Arm {
  StageTimes cpu{};
  StageTimes wall{};
  std::optional<double> f_measure;  // Of forged images only.
};

// The random arm, then the ANN arm.
inline constexpr std::array kArms = {Initialization::kRandom, Initialization::kAnn};
using Arms = std::array<Arm, 2>;

struct Heat {
  Arms arms;
  std::array<cv::Mat1b, 2> masks;
};

// Runs each arm `repeats` times, taking turns to go first, and keeps the median of each time.
// `finished` is called after every run.
Heat Race(Analysis& analysis, int repeats, const std::function<void()>& finished);

// An untimed run, so that neither arm pays for starting threads and for the first touch of memory.
void WarmUp(Analysis& analysis);

Arms MeanOf(const std::vector<Arms>& heats);

// The paper's table, line by line.
std::vector<std::string> RaceTable(const Arms& arms);
std::string RaceJson(const Arms& arms);
std::string RaceSvg(const Arms& arms);

// The two masks side by side under their names, as score pictures if `truth` is not empty.
std::string RaceMasksPng(const Heat& heat, const cv::Mat1b& truth);

}  // namespace copymove
