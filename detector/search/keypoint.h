// A described place in a picture.
#pragma once

#include <array>
#include <cstdint>

namespace copymove {

inline constexpr int kDescriptorSize = 64;

struct Keypoint {
  float x = 0;  // In the picture's pixels.
  float y = 0;
  // The blob's radius, as a Gaussian's sigma. It is negative if the description is of its mirror
  // image.
  float size = 0;
  float angle = 0;  // In radians, clockwise on screen.
  std::array<std::uint8_t, kDescriptorSize> descriptor{};
};

struct KeypointMatch {
  const Keypoint* from;
  const Keypoint* to;
  // The squared distance between their descriptors, over that of an ordinary near neighbour.
  float ratio;
};

}  // namespace copymove
