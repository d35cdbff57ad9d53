// The pattern that all the repeats of one figure make on its grid. Those that are shown on purpose
// are registered and regular; the others cross the groups, or happen once.
#pragma once

#include <span>

#include "detector/policy/repeat.h"

namespace copymove {

// An excuse, or none, for each of the scene's repeats.
std::vector<Excuse> ExcusesIn(const Scene& scene, std::span<const Repeat> repeats,
                              std::span<const FigureWord> words);

}  // namespace copymove
