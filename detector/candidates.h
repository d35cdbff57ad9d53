// Weighing aligned pairs, and sorting them into copies and look-alikes.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "detector/geometry/findings.h"
#include "detector/growth/dense_method.h"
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

Candidates Judge(const Grown& grown);

// Sorts the candidates into copies and look-alikes, each from the first scene to the second, and
// leaves the mask empty.
Findings Decide(const Candidates& candidates, const Options& settings);

}  // namespace copymove
