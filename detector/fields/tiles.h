// How much independent detail two panels agree on. Their overlap is cut into tiles and the median
// one speaks, so that arrows, scale bars and a rim that both have do not.
#pragma once

#include "detector/fields/overlap.h"

namespace copymove {

struct TileAgreement {
  int tiles = 0;           // Those that show detail which is more than a line or an edge.
  double correlation = 0;  // Their median.
  double errors = 0;       // By how many standard errors that is beyond what two specimens reach.
};

struct FieldPair {
  PanelLink link;
  TileAgreement agreement;  // At the size, and over the tiles, where it is clearest.
  double noise = 0;         // The correlation of the finest grain, in the flatter tiles.
  bool is_covered = false;  // Whether the tiles are those left clear by words over one side.
};

FieldPair MeasureFields(const PanelLink& link);

// As in FieldPair.
double SharedNoise(const PanelLink& link);

}  // namespace copymove
