#include "detector/policy/intent.h"

#include <tbb/parallel_for.h>

#include <algorithm>

#include "detector/geometry/regions.h"
#include "detector/policy/pattern.h"
#include "detector/policy/thresholds.h"

namespace copymove {
namespace {

// In pixels: a piece that follows the map of two whole panels so closely is a part of their repeat.
constexpr double kSameRepeat = 8;

void Grant(const Excuse& excuse, Clone& pair) {
  if (!excuse) return;
  pair.expected = excuse.expected;
  pair.reasons.insert(pair.reasons.begin(), excuse.reason);
}

bool IsPieceOf(const Clone& piece, const Clone& whole, bool one_image) {
  const auto follows = [&](const Region& from, const Warp& map) {
    // A piece may run on across a gutter, into the next panel of a series.
    if (SharedArea(from, whole.a) * 2 < std::min(from.area, whole.a.area)) return false;
    return Disagreement(map, whole.affine, from.box & whole.a.box) <
           kSameRepeat * std::max(1.0, PoseOf(map).scale);
  };
  return follows(piece.a, piece.affine) ||
         (one_image && follows(piece.b, Warp(piece.affine).inv()));
}

}  // namespace

void MarkIntentional(const CandidatePair& pictures, std::span<WeighedPair> pairs) {
  // Whole overlaps lead, and the pieces of one share its fate.
  std::vector<Clone*> leaders;
  std::vector<std::pair<Clone*, std::size_t>> pieces;
  std::vector<const FieldPair*> wholes;
  for (WeighedPair& pair : pairs) {
    const auto* whole = std::get_if<FieldPair>(&pair.aligned);
    if (whole == nullptr) continue;
    wholes.push_back(whole);
    leaders.push_back(&pair.clone);
  }
  for (WeighedPair& pair : pairs) {
    const auto* strips = std::get_if<StripPair>(&pair.aligned);
    if ((strips == nullptr && !std::holds_alternative<AlignedPair>(pair.aligned)) ||
        pair.clone.evidence < kListedEvidence)
      continue;
    std::size_t whole = 0;
    while (whole < wholes.size() &&
           !IsPieceOf(pair.clone, *leaders[whole], pictures.IsOnePicture()))
      ++whole;
    if (whole < wholes.size())
      pieces.emplace_back(&pair.clone, whole);
    else if (strips != nullptr)
      Grant(ExcuseAlone(*strips), pair.clone);
    else
      leaders.push_back(&pair.clone);
  }
  if (leaders.empty()) return;
  std::vector<Repeat> repeats(leaders.size());
  tbb::parallel_for(std::size_t{0}, leaders.size(), [&](std::size_t i) {
    repeats[i] = Repeat(*leaders[i], *pictures.earlier.scene, *pictures.later.scene,
                        i < wholes.size() ? wholes[i] : nullptr);
  });
  std::vector<Excuse> excuses;
  if (pictures.IsOnePicture())
    excuses = ExcusesIn(*pictures.later.scene, repeats, pictures.markup.words);
  for (std::size_t i = excuses.size(); i < repeats.size(); ++i)
    excuses.push_back(ExcuseAlone(repeats[i]));
  for (std::size_t i = 0; i < leaders.size(); ++i) Grant(excuses[i], *leaders[i]);
  for (const auto& [piece, whole] : pieces) Grant(excuses[whole], *piece);
}

}  // namespace copymove
