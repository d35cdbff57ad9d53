// The checks that Detect makes, for callers that want to make them sooner.
#pragma once

#include <copymove/detector.h>

#include "detector/policy/thresholds.h"

namespace copymove {

// Throws InvalidArgument for an option out of range.
void CheckOptions(const Options& options);

// Throws InvalidArgument for a size that Detect does not take.
void CheckImageSize(cv::Size size);

// Checks the options, and fills in what they leave to the preset.
Options ResolveSettings(const Options& options);
// The same, for an image of this size, which is checked too.
Options ResolveSettings(const Options& options, cv::Size size);

}  // namespace copymove
