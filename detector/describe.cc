#include "detector/describe.h"

#include "detector/blots/strips.h"
#include "detector/plots/reading.h"
#include "detector/search/keypoints.h"

namespace copymove {

DescribedPicture Describe(Scene scene, Keypoints keypoints) {
  Description description{scene.panels, {}, CutStrips(scene), ReadPlots(scene)};
  if (keypoints == Keypoints::kWith) description.keypoints = KeypointsOf(scene);
  return {std::make_shared<const Description>(std::move(description)),
          std::make_shared<const Scene>(std::move(scene))};
}

std::vector<Keypoint> KeypointsOf(const Scene& scene) {
  // So many keep a picture's description within 100 KB.
  constexpr std::size_t kIndexed = 1200;
  return FindKeypoints(scene, kKeypointPixels, kIndexed);
}

bool IsBlank(const Scene& scene) {
  constexpr double kBlankTexture = 0.05;  // In grey levels.
  const Layer& whole = scene.layers[0];
  return cv::norm(whole.texture, cv::NORM_INF, whole.kinds == kPicture) < kBlankTexture;
}

}  // namespace copymove
