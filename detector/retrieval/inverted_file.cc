#include "detector/retrieval/inverted_file.h"

#include <tbb/blocked_range.h>
#include <tbb/parallel_for.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <utility>

namespace copymove {
namespace {

constexpr int kComponents = 32;
// The other two bits of a key are the kind.
constexpr int kSignBits = 30;
// Coordinates are in steps of the code, and spread by so many.
constexpr int kSpread = 3;
// A query's coordinates are so many times as fine as a code's, and held within this.
constexpr int kFiner = 8;
constexpr float kFarthest = 24;
// A cone is read once it spans no more than so many fences.
constexpr std::size_t kConeFences = 3;
// Of a cone that cannot be narrowed, so many blocks are read.
constexpr std::size_t kMostBlocks = 64;

// For each kind, a row for each component of a term, and one of offsets.
constexpr std::array<float, kTermKinds.size() * (kTermSize + 1)* kComponents> kBases = {
#include "detector/retrieval/bases.inc"
};

using Coordinates = std::array<float, kComponents>;

Coordinates Project(const Term& term, TermKind kind) {
  const float* row = &kBases[static_cast<std::size_t>(kind) * (kTermSize + 1) * kComponents];
  Coordinates sums{};
  for (int i = 0; i <= kTermSize; ++i, row += kComponents) {
    const float value = i < kTermSize ? term.vector[i] : 1;
    for (int c = 0; c < kComponents; ++c) sums[c] += value * row[c];
  }
  return sums;
}

std::uint32_t FirstKey(TermKind kind) { return static_cast<std::uint32_t>(kind) << kSignBits; }

std::uint32_t SignBit(int component) { return 1U << (kSignBits - 1 - component); }

Posting PostingOf(const Term& term, TermKind kind, std::uint32_t picture) {
  const Coordinates at = Project(term, kind);
  Posting posting{FirstKey(kind), picture, term.place};
  for (int c = 0; c < kComponents; ++c) {
    if (c < kSignBits && at[c] >= 0) posting.key |= SignBit(c);
    posting.code[c % 16] |= std::clamp(cvFloor(at[c]) + 8, 0, 15) << (c / 16 * 4);
  }
  return posting;
}

int SquaredDistance(const std::array<std::int16_t, kComponents>& fine, const Posting& posting) {
  std::array<std::int16_t, kComponents> steps;
  // GCC vectorises this only if it stays a loop.
#pragma GCC unroll 1
  for (int c = 0; c < 16; ++c) {
    steps[c] = posting.code[c] & 15;
    steps[c + 16] = posting.code[c] >> 4;
  }
  int sum = 0;
  for (int c = 0; c < kComponents; ++c) {
    const auto apart = static_cast<std::int16_t>(fine[c] - kFiner * steps[c]);
    sum += apart * apart;
  }
  return sum;
}

// The keys that start with the first `depth` signs of `key`, and the fences among them.
struct Cone {
  float cost;  // The squared distance from the query to it.
  std::uint32_t key;
  int depth;
  std::size_t first;
  std::size_t end;
};

// One thread's state.
class Searcher {
 public:
  Searcher(TermKind kind, const Reach& reach) : kind_(kind), reach_(reach) {}

  std::vector<Hit> Find(const Term& term, std::span<const IndexPart> parts) {
    at_ = Project(term, kind_);
    for (int c = 0; c < kComponents; ++c)
      fine_[c] = static_cast<std::int16_t>(
          cvRound(kFiner * (std::clamp(at_[c], -kFarthest, kFarthest) + 7.5F)));
    hits_.clear();
    farthest_ = reach_.max_distance;
    for (std::uint32_t part = 0; part < parts.size(); ++part) {
      if (parts[part].count > 0) Search(parts[part], part);
    }
    KeepNearest();
    std::ranges::sort(hits_);
    return hits_;
  }

 private:
  void Search(const IndexPart& part, std::uint32_t number) {
    const std::span<const std::uint32_t> fences = part.postings->Fences();
    const auto fence_at = [&](std::uint64_t key, std::size_t first,
                              std::size_t end) -> std::size_t {
      return std::lower_bound(fences.data() + first, fences.data() + end, key) - fences.data();
    };
    const std::uint32_t start = FirstKey(kind_);
    waiting_ = {{0, start, 0, fence_at(start, 0, fences.size()),
                 fence_at(start + (std::uint64_t{1} << kSignBits), 0, fences.size())}};
    const std::size_t millions = (waiting_[0].end - waiting_[0].first) * PostingList::kBlock >> 20;
    const int cones = reach_.cones + reach_.cones * static_cast<int>(std::bit_width(millions)) / 4;
    for (int visited = 0; visited < cones && !waiting_.empty(); ++visited) {
      const auto nearest = std::ranges::min_element(waiting_, {}, &Cone::cost);
      Cone cone = std::exchange(*nearest, waiting_.back());
      waiting_.pop_back();
      while (cone.end - cone.first > kConeFences && cone.depth < kSignBits) {
        const float coordinate = at_[cone.depth];
        const std::uint32_t upper = cone.key | SignBit(cone.depth);
        const std::size_t middle = fence_at(upper, cone.first, cone.end);
        Cone other{cone.cost, upper, ++cone.depth, middle, cone.end};
        cone.end = middle;
        if (coordinate >= 0) std::swap(cone, other);
        other.cost += coordinate * coordinate;
        waiting_.push_back(other);
      }
      Read(cone, part, number);
    }
  }

  void Read(const Cone& cone, const IndexPart& part, std::uint32_t number) {
    constexpr float kUnit = 1.0F / (kComponents * kSpread * kSpread * kFiner * kFiner);
    // The block before its first fence may end within it.
    const std::size_t first = std::max<std::size_t>(cone.first, 1) - 1;
    const int ignored = kSignBits - cone.depth;
    for (const Posting& posting :
         part.postings->Blocks(first, std::min(cone.end - first, kMostBlocks), buffer_)) {
      if ((posting.key ^ cone.key) >> ignored != 0 || posting.picture >= part.count) continue;
      const float distance = kUnit * static_cast<float>(SquaredDistance(fine_, posting));
      if (distance > farthest_) continue;
      hits_.push_back({distance, number, posting.picture, posting.place});
      if (hits_.size() < 2 * reach_.hits) continue;
      KeepNearest();
      farthest_ = hits_.back().distance;
    }
  }

  // The farthest of them comes last.
  void KeepNearest() {
    if (hits_.size() <= reach_.hits) return;
    std::ranges::nth_element(hits_, hits_.begin() + static_cast<std::ptrdiff_t>(reach_.hits) - 1);
    hits_.resize(reach_.hits);
  }

  TermKind kind_;
  Reach reach_;
  float farthest_ = 0;  // Of a hit that could still be kept.
  Coordinates at_{};
  std::array<std::int16_t, kComponents> fine_{};
  std::vector<Cone> waiting_;
  std::vector<Posting> buffer_;
  std::vector<Hit> hits_;
};

}  // namespace

std::vector<Posting> PostingsOf(const Description& picture, std::uint32_t number) {
  std::vector<Posting> postings;
  for (const TermKind kind : kTermKinds) {
    for (const Term& term : TermsOf(picture, kind))
      postings.push_back(PostingOf(term, kind, number));
  }
  return postings;
}

PostingsInMemory::PostingsInMemory(std::vector<Posting> postings) : postings_(std::move(postings)) {
  std::ranges::sort(postings_);
  for (std::size_t i = 0; i < postings_.size(); i += kBlock) fences_.push_back(postings_[i].key);
}

std::span<const Posting> PostingsInMemory::Blocks(std::size_t first, std::size_t count,
                                                  std::vector<Posting>& /*buffer*/) const {
  return std::span(postings_).subspan(first * kBlock,
                                      std::min(count * kBlock, postings_.size() - first * kBlock));
}

std::vector<std::vector<Hit>> FindNeighbours(std::span<const Term> terms, TermKind kind,
                                             std::span<const IndexPart> parts, const Reach& reach) {
  constexpr std::size_t kTermsOfTask = 128;
  std::vector<std::vector<Hit>> hits(terms.size());
  tbb::parallel_for(tbb::blocked_range<std::size_t>(0, terms.size(), kTermsOfTask),
                    [&](const tbb::blocked_range<std::size_t>& some) {
                      Searcher searcher(kind, reach);
                      for (std::size_t i = some.begin(); i < some.end(); ++i)
                        hits[i] = searcher.Find(terms[i], parts);
                    });
  return hits;
}

}  // namespace copymove
