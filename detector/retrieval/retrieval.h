// Which pictures of a collection share content, without comparing all pairs.
#pragma once

#include <set>
#include <span>

#include "detector/describe.h"
#include "detector/retrieval/postings.h"

namespace copymove {

// What an index holds of the picture, under this number.
std::vector<Posting> PostingsOf(const Description& picture, std::uint32_t number);

struct IndexPart {
  const PostingList* postings;
  std::uint32_t count;  // Only the pictures below this number are sought.
  bool wants_all;  // Whether every use of a picture is sought, and not just enough to group it.
};

// What of a picture the index finds worth comparing.
struct Votes {
  bool keypoints = false;
  bool negative = false;
  bool plots = false;
  bool fields = false;
  std::set<std::pair<std::uint32_t, std::uint32_t>> strips;  // One's own, and one of its.
  bool wants_all = false;                                    // As its part.
  std::size_t among = 0;  // It was chosen among about so many pictures.
};

struct Candidate {
  std::size_t part = 0;
  std::uint32_t picture = 0;
  Votes votes;
};

struct Shortlist {
  std::vector<Candidate> candidates;
  bool is_cut = false;  // Whether there were more well supported pictures than are compared.
};

// Its cost depends on the number of parts, and hardly on their size.
Shortlist LookUp(const Description& picture, std::span<const IndexPart> parts);

}  // namespace copymove
