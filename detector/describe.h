// A picture's panels and features, made once for all its comparisons.
#pragma once

#include <copymove/detector.h>

#include "detector/blots/strip.h"
#include "detector/fields/field.h"
#include "detector/plots/plots.h"
#include "detector/search/keypoint.h"

namespace copymove {

// What a collection keeps of a picture.
struct Description {
  [[nodiscard]] bool IsEmpty() const {
    return keypoints.empty() && strips.empty() && plots.IsEmpty();
  }

  std::vector<Panel> panels;
  std::vector<Keypoint> keypoints;  // Only an index needs them.
  std::vector<Strip> strips;
  Plots plots;
};

struct DescribedPicture {
  std::shared_ptr<const Description> description;
  std::shared_ptr<const Scene> scene;    // It may be null while the pixels are not needed.
  std::shared_ptr<const Fields> fields;  // Null until they are. No collection keeps them.
};

enum class Keypoints { kWithout, kWith };

DescribedPicture Describe(Scene scene, Keypoints keypoints = Keypoints::kWithout);

// Those of its description, which a collection that has the pixels need not keep.
std::vector<Keypoint> KeypointsOf(const Scene& scene);

// Whether it is all drawing, or has no texture anywhere.
bool IsBlank(const Scene& scene);

}  // namespace copymove
