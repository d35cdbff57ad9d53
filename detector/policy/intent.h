// Which of a comparison's pairs are shown twice on purpose: channels, insets and series.
#pragma once

#include "detector/compare/compare.h"

namespace copymove {

// Says so in each such clone, and in its first reason.
void MarkIntentional(const CandidatePair& pictures, std::span<WeighedPair> pairs);

}  // namespace copymove
