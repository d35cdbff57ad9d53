// Analysing the images of a batch side by side, and not again once they are done.
#pragma once

#include <string>

#include "src/analysis/analysis.h"
#include "src/base/listener.h"
#include "src/dataset/inventory.h"
#include "src/report/outputs.h"

namespace copymove {

struct BatchJob {
  fs::path input;
  fs::path output;
  Request request;
  Outputs outputs;
};

// Changes whenever the job would write something else for the same image.
std::string RunDigest(const BatchJob& job);

struct Tally {
  std::size_t analysed = 0;
  std::size_t already_done = 0;
  std::size_t failed = 0;
};

// Leaves a record or an error record for each entry. Throws DiskFull.
Tally RunBatch(const BatchJob& job, const std::vector<Entry>& entries, const Listener& listener);

}  // namespace copymove
