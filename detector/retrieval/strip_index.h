// The strips of a collection, and the earlier ones that each is laid on.
#pragma once

#include <copymove/ann.h>

#include <map>

#include "detector/blots/strip_search.h"

namespace copymove {

// Up to so many earlier runs of bands, a strip is compared with all. That takes about 10 ms.
inline constexpr std::size_t kRunsComparedWhole = 20'000;

class StripIndex {
 public:
  // The strips must outlive it and its pairs.
  StripIndex(const std::vector<std::span<const Strip>>& pictures, std::uint64_t seed,
             std::size_t runs_compared_whole = kRunsComparedWhole);

  // By the earlier picture.
  [[nodiscard]] std::map<std::size_t, std::vector<StripPair>> PairsOf(std::size_t picture) const;

 private:
  // Of the first `count` strips, those that hold the nearest runs.
  [[nodiscard]] std::vector<const DescribedStrip*> Shortlist(const DescribedStrip& strip,
                                                             std::size_t count) const;

  std::vector<DescribedStrip> strips_;
  std::vector<std::size_t> first_strips_;  // Of each picture.
  std::vector<std::size_t> first_runs_;    // Of each strip, in the index.
  std::map<const Strip*, std::size_t> pictures_;
  std::size_t runs_compared_whole_;
  std::optional<ann::Index<float>> index_;
};

}  // namespace copymove
