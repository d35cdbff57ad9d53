// A pasted copy, grown from one rough seed.
#pragma once

#include "detector/growth/growth.h"
#include "tests/support/scenes.h"

namespace copymove {

// At the middle of the paste, with a map that is a pixel off.
inline Seed RoughSeed(const Paste& paste) {
  Seed seed{{}, Shift({0.8, -0.6}) * Warp(paste.Map()), 24};
  for (unsigned i = 0; i < 200; ++i)
    seed.points.push_back(cv::Point2f(paste.from) + 24 * (EvenPoint(i) - cv::Point2f(0.5, 0.5)));
  return seed;
}

// Throws if nothing grows.
inline AlignedPair GrownPaste(const Paste& paste, const Scene& first, const Scene& second) {
  return Grow(Examine(std::array{RoughSeed(paste)}, first, second).at(0)).pair.value();
}

}  // namespace copymove
