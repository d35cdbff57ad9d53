// Repeats that figures show on purpose: one field in several channels, and enlarged insets.
#pragma once

#include "detector/blots/strip_alignment.h"
#include "detector/growth/growth.h"

namespace copymove {

enum class Expected { kNo, kChannels, kInset };

Expected ExpectedRepeat(const AlignedPair& pair);
Expected ExpectedRepeat(const StripPair& pair);

// Says so in the pair, and in its first reason.
void Excuse(Expected why, Clone& pair);

}  // namespace copymove
