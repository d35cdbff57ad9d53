// The outcome of a race as a table, as JSON and as pictures.
#pragma once

#include <string>
#include <vector>

#include "src/compare/race.h"

namespace copymove {

// The paper's table, line by line.
std::vector<std::string> RaceTable(const Arms& arms);
std::string RaceJson(const Arms& arms);
std::string RaceSvg(const Arms& arms);

// The two masks side by side under their names, as score pictures if `truth` is not empty.
std::string RaceMasksPng(const Heat& heat, const cv::Mat1b& truth);

}  // namespace copymove
