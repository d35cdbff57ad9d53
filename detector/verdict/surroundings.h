// What a pair's map does to the rest of the panels that the pair lies in.
#pragma once

#include "detector/growth/growth.h"

namespace copymove {

// A panel that is used twice may hold a few cells on blank ground, each of which is a small pair of
// its own. What tells them from look-alikes is that nothing else in the overlap contradicts the
// map.
struct Surroundings {
  Region overlap;        // Of the two panels, in side a. For one panel, what lies near the pair.
  double correlation;    // Of the shapes in all of it.
  double beyond_energy;  // The share of their energy that lies outside the pair.
  double contradicted;   // The share of it where one side has something that the other lacks.
};

Surroundings SurroundingsOf(const AlignedPair& pair);

// Whether the sides lie in different panels or images.
bool CrossesPanels(const AlignedPair& pair);

// Gives a pair across panels the whole of their overlap, if nothing there speaks against it.
void ExtendToPanels(AlignedPair& pair);

// Burnt-out white has no vote in growth. A patch of it that both sides show, and that reaches
// into the pair and ends near it, as the face of a sign does, is given to it whole.
void ExtendToBlanks(AlignedPair& pair);

}  // namespace copymove
