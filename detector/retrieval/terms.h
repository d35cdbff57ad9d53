// What a picture is looked up by: short vectors of each kind of panel, alike where content is
// shared.
#pragma once

#include <array>

#include "detector/blots/runs.h"
#include "detector/plots/traces.h"
#include "detector/retrieval/retrieval.h"

namespace copymove {

enum class TermKind : std::uint8_t { kKeypoint, kRun, kTrace, kDot };
inline constexpr std::array kTermKinds = {TermKind::kKeypoint, TermKind::kRun, TermKind::kTrace,
                                          TermKind::kDot};

inline constexpr int kTermSize = 64;

struct Term {
  std::array<float, kTermSize> vector{};  // Of length 1, or about that.
  // Of a keypoint, its frame. Of a run, its strip's number. Of a trace's window, its scale.
  std::uint32_t place = 0;
};

// Those that an index holds of the picture.
std::vector<Term> TermsOf(const Description& picture, TermKind kind);

// Those that it asks an index for: each run under every flip, and each window at every scale.
Term TermOf(const Keypoint& keypoint);
Term TermOf(const Run& run, Flip flip);
std::vector<Term> TermsOf(const ScaledTrace& trace);

// A keypoint's frame, without its descriptor, in a unit of length that is its picture's own.
Keypoint FrameAt(std::uint32_t place);

}  // namespace copymove
