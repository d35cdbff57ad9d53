// The checks that Detect makes, for callers that want to make them sooner.
#pragma once

#include <copymove/detector.h>

namespace copymove {

// Pairs with this much evidence are clones unless the options say otherwise. docs/accuracy.md gives
// the share of untouched pictures that reach it.
inline constexpr double kDefaultMinEvidence = 1.4;

// Throws InvalidArgument for an option out of range.
void CheckOptions(const Options& options);

// Throws InvalidArgument for a size that Detect does not take.
void CheckImageSize(cv::Size size);

// Checks the options, and fills in what they leave to the preset.
Options ResolveSettings(const Options& options);
// The same, for an image of this size, which is checked too.
Options ResolveSettings(const Options& options, cv::Size size);

}  // namespace copymove
