// The one comparison: described pictures in, weighed pairs and statistics out. What counts as a
// finding is for detector/policy.
#pragma once

#include <optional>
#include <variant>

#include "detector/blots/strip_alignment.h"
#include "detector/fields/field_maps.h"
#include "detector/fields/tiles.h"
#include "detector/figure_markup.h"
#include "detector/growth/dense_method.h"
#include "detector/retrieval/retrieval.h"

namespace copymove {

struct WeighedPair {
  Clone clone;  // With its evidence and reasons, and side a in the earlier picture.
  std::variant<std::monostate, AlignedPair, StripPair, FieldPair> aligned;  // What was measured.
  double mismatch = 0;         // Of an AlignedPair: the measurement detail.mismatch.
  bool is_discounted = false;  // Whether the policy has found that it is not data.
};

// Two pictures, or one given twice, and what of them is worth comparing.
struct CandidatePair {
  [[nodiscard]] bool IsOnePicture() const { return earlier.description == later.description; }
  [[nodiscard]] bool NeedsScenes() const {
    return !votes || !keypoints.matches.empty() || !leads.empty();
  }

  DescribedPicture earlier;
  DescribedPicture later;
  std::optional<Votes> votes;  // Without them, everything is searched.
  cv::Rect focus;              // If not empty, the statistics are of this box.
  bool are_snapshots = false;  // Whether they are two of many loose photos, and of no paper.
  FigureMarkup markup;         // Only of one picture.

  // Propose() fills in the rest.
  KeypointMatches keypoints;
  bool is_firm = false;  // Worth a whole search, if its keypoints come to nothing.
  std::vector<FieldLead> leads;
  std::vector<WeighedPair> weighed;  // What needed no pixels.
};

// It points into the pictures.
struct Comparison {
  std::vector<WeighedPair> pairs;
  GrowthStatistics statistics;
  std::deque<Scene> channels;  // As in Grown.
};

// Does all that descriptions allow. The pairs have one later picture, and share its trials.
void Propose(std::span<CandidatePair> pairs);

// Of a pair that has been proposed, and has its scenes if it needs them.
Comparison Compare(const CandidatePair& pair, const Options& settings, Stages& stages);

// The pair that two identical pictures make.
Clone WholeMatch(cv::Size size);

// One kind of content. It proposes, aligns and measures.
struct Matcher {
  void (*propose)(std::span<CandidatePair> pairs);
  // Null for a kind that is described so fully that it is weighed as it is proposed.
  void (*verify)(const CandidatePair& pair, const Options& settings, Stages& stages,
                 Comparison& comparison);
};

extern const Matcher kPhotoMatcher;
extern const Matcher kFieldMatcher;
extern const Matcher kBlotMatcher;
extern const Matcher kPlotMatcher;

}  // namespace copymove
