// The first stage: each file is read once, and its pictures are described and searched within.
#pragma once

#include "src/base/listener.h"
#include "src/screen/index.h"

namespace copymove {

// Every file that the job names, in order. Relative paths start from `base`.
Listing ListInputs(const ScreenJob& job, const fs::path& base);

// Describes an archive's file by the present method, in the job's own index. Throws FileError.
FileDescription DescribeAgain(const ScreenJob& job, ListedFile file);

// What the caller does on the way. Both are called from several threads.
struct Keeper {
  std::function<bool(const ListedFile&)> has;  // Whether it need not be described.
  std::function<void(const Picture&, const std::string& digest)> keep;
};

// Keeps the shard's files in the listing, and fills in their digests or errors. Throws DiskFull or
// Cancelled.
void DescribeShare(const ScreenJob& job, Listing& listing, const Listener& listener,
                   const Keeper* keeper = nullptr);

}  // namespace copymove
