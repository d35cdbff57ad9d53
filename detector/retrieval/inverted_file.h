// Terms as postings, and the search for a term's neighbours among them.
//
// A term is taken to 32 coordinates in a fixed basis. Its key is their signs: ROSANNA's cone when
// every component counts. The first bits of a key name a wider cone, so one sorted list serves a
// collection of any size, and a query narrows each cone until it holds few postings.
#pragma once

#include "detector/retrieval/terms.h"

namespace copymove {

struct Hit {
  auto operator<=>(const Hit&) const = default;

  float distance;  // Squared. That of two unrelated terms is about 2.
  std::uint32_t part;
  std::uint32_t picture;
  std::uint32_t place;
};

struct Reach {
  int cones;         // Visited in a list of up to a million postings. A longer one gets more.
  std::size_t hits;  // At most.
  float max_distance;
};

// For each term, the nearest that were met, the nearest first.
std::vector<std::vector<Hit>> FindNeighbours(std::span<const Term> terms, TermKind kind,
                                             std::span<const IndexPart> parts, const Reach& reach);

}  // namespace copymove
