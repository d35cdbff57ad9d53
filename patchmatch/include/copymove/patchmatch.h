// PatchMatch: improves a field of offsets from each block of one feature map to a similar block of
// another, or of the same. Barnes et al. (2009), with the first-order predictors of Cozzolino,
// Poggi and Verdoliva (2015).
//
// The caller owns all memory. Work runs on the calling thread's TBB arena, and no result depends on
// the number of threads. Arguments that break a rule below throw std::invalid_argument.
#ifndef COPYMOVE_PATCHMATCH_H_
#define COPYMOVE_PATCHMATCH_H_

#include <cstdint>
#include <span>

namespace copymove::patchmatch {

inline constexpr int kFeatureSize = 16;
inline constexpr int kMaxSide = 32767;
// In Field::dx, marks a block that has no match.
inline constexpr std::int16_t kNoMatch = -32768;

// kFeatureSize values for each block, row by row. They must not be negative, and the cost of a
// match, their squared Euclidean distance, must stay below 2^31.
struct Features {
  std::span<const std::int16_t> values;
  int width = 0;   // In blocks, from 1 to kMaxSide.
  int height = 0;  // Likewise.
};

// For every step-th source block in each direction, row by row: block (x, y) matches the target's
// block (x + dx, y + dy).
struct Field {
  std::span<std::int16_t> dx;
  std::span<std::int16_t> dy;
  int step = 1;  // From 1 to 64.
};

// How many offsets a field has along a side of so many blocks.
constexpr int FieldSide(int blocks, int step) { return (blocks + step - 1) / step; }

struct Options {
  // Sweeps, forward and backward in turn.
  int iterations = 2;
  // Also tries a random offset at each radius from the target's size halving down to 1. Without it,
  // the four offsets one block from the best are tried.
  bool random_search = false;
  // Offsets shorter than this, in blocks, are not matches. 0 suits two different maps.
  int min_offset = 8;
  std::uint64_t seed = 1;
};

// Points every block at a random block of the target.
void Randomize(const Features& source, const Features& target, std::uint64_t seed, Field field);

// No block's cost rises. An offset that is too short or leaves the target counts as no match.
void Improve(const Features& source, const Features& target, const Options& options, Field field);

}  // namespace copymove::patchmatch

#endif  // COPYMOVE_PATCHMATCH_H_
