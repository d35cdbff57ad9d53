// Growing and weighing hypotheses, the most promising first, until they stop bearing fruit.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "detector/geometry/findings.h"
#include "detector/stages.h"
#include "detector/verdict/model.h"

namespace copymove {

struct Candidate {
  AlignedPair pair;
  Measurements measurements;
  double evidence = 0;
  std::vector<std::string> reasons;
  bool deliberate = false;  // Whether it looks like a repeat that a figure shows on purpose.
};

struct Candidates {
  std::vector<Candidate> pairs;
  bool cut_short = false;  // While copies were still turning up.
};

// `effort` scales how many fruitless hypotheses are tried. Throws Cancelled.
Candidates GrowAndWeigh(std::span<const Hypothesis> hypotheses, const Options& settings,
                        double effort);

// Sorts the candidates into copies and look-alikes, each from the first scene to the second, and
// leaves the mask empty.
Findings Decide(const Candidates& candidates, const Options& settings);

}  // namespace copymove
