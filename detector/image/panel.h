// What the kinds of panel have in common.
#pragma once

#include <copymove/detector.h>

namespace copymove {

// Whether its pixels come from a camera or a scanner, and so are searched.
inline bool IsPhotographed(const Panel& panel) {
  return panel.kind == PanelKind::kPhoto || panel.kind == PanelKind::kBlot;
}

}  // namespace copymove
