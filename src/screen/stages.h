// A screening's stages, in order: each picture is compared with itself, and with the earlier ones
// that an index speaks for. Then the pairs are collected, and the policy applied.
#pragma once

#include "src/screen/checked.h"
#include "src/screen/collection.h"

namespace copymove {

// Checks the job and its archives, and makes its folders.
void PrepareScreening(const ScreenJob& job, const Listener& listener);

// Keeps each picture in the cache as it is described, and compares it with itself unless the job
// leaves that out. Both must outlive it.
Sink CompareWithin(const ScreenJob& job, PictureCache& cache);

struct Compared {
  std::vector<Checked> pictures;  // The shard's, in order. Of equal pictures, the first has them.
  std::vector<Failure> errors;
  std::set<std::string> keys;  // Under which they are kept.
};

// Throws DiskFull or Cancelled.
Compared CompareAcross(const Collection& collection, const Shard& shard, const Listener& listener);

// Gives each pair to every use of its pictures. It adds the keys of the searches within pictures to
// `compared`.
Screening Collect(const Collection& collection, Compared& compared);

Policy PolicyOf(const Screening& screening);
// Leaves what is to be reported.
void ApplyPolicy(const Collection& collection, Screening& screening);

// Adds the findings of the case's earlier version, and their key to `compared`.
void RecallFindings(const Collection& collection, Screening& screening, Compared& compared);

// The marks on the folder's earlier report are carried over.
void WriteReport(const Collection& collection, Screening& screening);
void TellOutcome(const Screening& screening, const Listener& listener);

}  // namespace copymove
