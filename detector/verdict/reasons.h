// The verdict in words.
#pragma once

#include <string>
#include <vector>

#include "detector/verdict/model.h"

namespace copymove {

// The few things that an examiner would say for a copy and against. Each is true of the pair.
std::vector<std::string> Reasons(const Prediction& prediction, const Measurements& measurements);

// The same for two strips, in a screener's words.
std::vector<std::string> BandReasons(const Measurements& measurements);

}  // namespace copymove
