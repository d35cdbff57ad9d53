// The verdict in words.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "detector/verdict/model.h"

namespace copymove {

// The topics that weighed most for a copy and against, each with its measured figure.
std::vector<std::string> Reasons(const Weighing& weighing, const Measurements& measurements);

// Why the pair looks like a repeat that a figure's author made on purpose, if it does.
std::optional<std::string> DeliberateRepeat(const AlignedPair& pair,
                                            const Measurements& measurements);

}  // namespace copymove
