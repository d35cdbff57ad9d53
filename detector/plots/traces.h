// Laying the noise of one trace on another's.
#pragma once

#include <vector>

#include "detector/plots/plots.h"

namespace copymove {

// A trace, ready to be compared.
struct DescribedTrace {
  explicit DescribedTrace(const Trace& followed);

  const Trace* trace;
  std::vector<float> anchors;  // The columns of its largest swings.
  cv::Mat1f windows;           // A row for each anchor: the noise round it, of length 1.
};

// The same, with its windows at every scale.
struct ScaledTrace {
  explicit ScaledTrace(const DescribedTrace& described);

  const DescribedTrace* plain;
  cv::Mat1f windows;
};

struct TracePair {
  [[nodiscard]] double InB(double column) const {
    return b_first + (column - first) * (b_last - b_first) / (last - first);
  }

  const Trace* a;
  const Trace* b;
  int first;  // The stretch that agrees, in a's columns and in b's.
  int last;
  double b_first;
  double b_last;
  double correlation = 0;
  double rival = 0;  // The best correlation at a wrong shift, which anything regular reaches.
  int samples = 0;   // How many independent ones the stretch holds.
};

// The two may be one trace, whose stretches are then kept apart.
std::vector<TracePair> MatchTraces(const DescribedTrace& a, const ScaledTrace& b);

}  // namespace copymove
