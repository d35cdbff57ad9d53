// The verdict in words.
#pragma once

#include <string>
#include <vector>

#include "detector/verdict/model.h"

namespace copymove {

// The topics that weighed most for a copy and against, each with its measured figure.
std::vector<std::string> Reasons(const Weighing& weighing, const Measurements& measurements);

// The same for two strips, in a screener's words.
std::vector<std::string> BandReasons(const Measurements& measurements);

}  // namespace copymove
