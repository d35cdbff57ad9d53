// What was done to a panel, once it has been laid on its original.
#pragma once

#include "detector/edits/laying.h"

namespace copymove {

enum class ChangeKind { kErased, kAdded, kMoved, kSpliced, kRetoned, kReplaced };

struct PanelChange {
  ChangeKind kind;
  cv::Rect box;  // In the figure.
};

struct PanelChanges {
  std::vector<PanelChange> changes;  // From the left.
  double changed_share = 0;          // Of the panel's detail.
  // 1 less the correlation of the two versions' detail, where nothing was changed.
  double mismatch = 1;
};

PanelChanges ChangesIn(const LaidPanel& laid, bool is_blot);

}  // namespace copymove
