// The checks that Detect makes, for callers that want to make them sooner. Not installed.
#pragma once

#include <copymove/detector.h>

namespace copymove {

// Throws InvalidArgument for an option out of range.
void CheckOptions(const Options& options);

// Throws InvalidArgument for a size that Detect does not take.
void CheckImageSize(cv::Size size);

// Checks both, and fills in what the options leave to the preset.
Options ResolveSettings(const Options& options, cv::Size size);

}  // namespace copymove
