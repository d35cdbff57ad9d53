// Repeats that figures show on purpose: one field in several channels, and enlarged insets.
#pragma once

#include "detector/compare/compare.h"

namespace copymove {

enum class Expected { kNo, kChannels, kInset };

Expected ExpectedRepeat(const AlignedPair& pair);
Expected ExpectedRepeat(const StripPair& pair);

// If it is one, says so in the clone and in its first reason.
void MarkIntentional(WeighedPair& weighed);

}  // namespace copymove
