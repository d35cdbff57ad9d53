// The second stage: each picture is checked on the pixels against the earlier ones that it may
// share content with.
#pragma once

#include "src/base/listener.h"
#include "src/screen/checked.h"
#include "src/screen/collection.h"

namespace copymove {

struct Verified {
  std::vector<Checked> pictures;  // The shard's, in order. Of equal pictures, the first has them.
  std::vector<Failure> errors;
  std::set<std::string> keys;  // Under which they are kept.
};

// Throws DiskFull or Cancelled.
Verified VerifyShare(const Collection& collection, const Shard& shard, const Listener& listener);

}  // namespace copymove
