// Every trace and cloud of dots of one figure against those of others.
#pragma once

#include <copymove/detector.h>

#include <span>

#include "detector/plots/dots.h"
#include "detector/plots/traces.h"

namespace copymove {

// The plots must outlive it.
struct DescribedPlots {
  explicit DescribedPlots(const Plots& plots)
      : size(plots.size), traces(plots.traces.begin(), plots.traces.end()), dots(plots.dots) {}

  cv::Size size;
  std::vector<DescribedTrace> traces;
  DescribedDots dots;
};

// For each of `others`, the weighed pairs whose side a lies in it. It may be `figure` itself.
std::vector<std::vector<Clone>> MatchPlots(std::span<const DescribedPlots> others,
                                           const DescribedPlots& figure);

std::vector<Clone> MatchWithin(const Plots& plots);
std::vector<Clone> MatchAcross(const Plots& first, const Plots& second);

}  // namespace copymove
