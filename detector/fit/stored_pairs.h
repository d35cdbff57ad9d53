// Grown pairs as one line of text, so that the fit can measure them again without a search.
#pragma once

#include <string>

#include "detector/growth/dense_method.h"

namespace copymove {

std::string Store(const Grown& grown);

// `first` and `second` are the scenes that were searched, and may be one.
Grown Restore(const std::string& line, const Scene& first, const Scene& second);

}  // namespace copymove
