// What post-processing hands back, whichever kind it is.
#pragma once

#include <string>
#include <vector>

#include "detector/geometry/grouping.h"

namespace copymove {

// No more pairs of each kind are listed: nobody could read them, and repetitive images have
// thousands.
inline constexpr std::size_t kMaxPairs = 200;

struct Findings {
  cv::Mat1b mask;
  std::vector<Clone> copies;
  std::vector<Clone> look_alikes;
  std::vector<std::string> warnings;
};

}  // namespace copymove
